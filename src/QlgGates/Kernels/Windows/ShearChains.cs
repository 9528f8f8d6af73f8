using System.Runtime.CompilerServices;
using static QlgGates.Kernels.RowProgram;

namespace QlgGates.Kernels;

/// <summary>
/// Reorders shears, as far as their slots allow, so that each shares a slot with the one before. That slot stays in
/// registers, which halves the loads and stores.
/// </summary>
internal static class ShearChains
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Arrange(Shear[] shears, int slots)
    {
        // For each slot the next shear on it, and for each shear the ones after it on its two slots.
        Shear[] given = [.. shears];
        int[] first = new int[slots],
            after = new int[2 * given.Length];
        Array.Fill(first, -1);
        for (int i = given.Length - 1; i >= 0; i--)
        {
            (after[2 * i], after[(2 * i) + 1], first[given[i].X], first[given[i].Y]) = (
                first[given[i].X],
                first[given[i].Y],
                i,
                i
            );
        }

        bool IsReady(int i) => i >= 0 && first[given[i].X] == i && first[given[i].Y] == i;
        for (int start = 0, count = 0; start < given.Length; start++)
        {
            for (int i = start, held = given[start].X; IsReady(i); i = first[held])
            {
                (first[given[i].X], first[given[i].Y]) = (after[2 * i], after[(2 * i) + 1]);
                int other = given[i].X + given[i].Y - held;
                Kept kept =
                    IsReady(first[held]) ? Kept.X
                    : IsReady(first[other]) ? Kept.Y
                    : Kept.Neither;
                shears[count++] =
                    held == given[i].X
                        ? new Shear(held, other, given[i].Alpha, given[i].Beta, kept)
                        : new Shear(held, other, given[i].Beta, given[i].Alpha, kept);
                held = kept == Kept.Y ? other : held;
            }
        }
    }
}

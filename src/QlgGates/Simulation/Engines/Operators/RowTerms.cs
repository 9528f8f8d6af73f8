using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// Takes from an operator the terms that leave a grouped state's first axis alone, as a <see cref="RowMatrix"/>.
/// </summary>
internal static class RowTerms
{
    /// <summary>With fewer entries in a row, reading their rows costs less than a second trip through the image.</summary>
    private const int FewestEntries = 4;

    /// <summary>Rows times terms. It bounds both the matrix and the time to find it.</summary>
    private const int MostTrials = 1 << 22;

    /// <summary>The matrix and the other terms, or no matrix and all terms where that is faster.</summary>
    public static (RowMatrix? Rows, IReadOnlyList<Term<Ladder>> Others) Split(
        IReadOnlyList<Term<Ladder>> terms,
        GroupLayout? layout
    )
    {
        if (layout is not { IsFermionic: true, Axes.Length: > 1 })
        {
            return (null, terms);
        }

        SectorProduct product = layout.NewProduct();
        (long rowLength, long rows) = (product.Axes[0].Length, product.Length / product.Axes[0].Length);
        long cached = KernelSettings.Current.CoreCacheBytes / AmplitudeBuffer.BytesPerAmplitude;
        ILookup<bool, Term<Ladder>> movesRows = terms.ToLookup(term =>
            !Occupancy.IsDiagonal(term.Factors.AsSpan()) && term.Factors.All(factor => layout.AxisOf(factor.Mode) > 0)
        );
        Term<Ladder>[] moving = [.. movesRows[true]];

        // A strip may reach into the last-level cache. Finding the matrix must cost no more than a few uses.
        bool suits =
            product.Length > 4 * cached
            && rows * RowMatrix.Strip <= 2 * cached
            && rowLength >= Math.Max(RowMatrix.Strip, 4 * moving.Length)
            && rows * moving.Length <= MostTrials;
        return suits && Matrix(moving, layout, product) is { } matrix ? (matrix, [.. movesRows[false]]) : (null, terms);
    }

    /// <summary>A row's entries are what the adjoint terms make of the row's first state.</summary>
    private static RowMatrix? Matrix(Term<Ladder>[] terms, GroupLayout layout, SectorProduct product)
    {
        Ladder[][] adjoints = Array.ConvertAll(terms, term =>
            term.Factors.Reverse().Select(factor => new Ladder(layout.Stored(factor.Mode), !factor.Creates)).ToArray()
        );
        (long rowLength, int particles) = (product.Axes[0].Length, layout.Particles.Sum());
        int[] starts = new int[(product.Length / rowLength) + 1],
            occupied = new int[particles],
            image = new int[particles + adjoints.Select(factors => factors.Length).DefaultIfEmpty().Max()];
        var entries = new List<RowMatrix.Entry>();
        for (int row = 0; row < starts.Length - 1; starts[++row] = entries.Count)
        {
            product.Unrank(row * rowLength, occupied);
            for (int term = 0; term < terms.Length; term++)
            {
                occupied.CopyTo(image, 0);
                int count = particles;
                if (Occupancy.Act(adjoints[term], image, ref count) is not 0 and var sign)
                {
                    entries.Add(new((int)(product.Position(image.AsSpan(0, count)) / rowLength), sign * terms[term].Coefficient));
                }
            }
        }

        return entries.Count >= FewestEntries * (starts.Length - 1) ? new RowMatrix(starts, [.. entries], rowLength) : null;
    }
}

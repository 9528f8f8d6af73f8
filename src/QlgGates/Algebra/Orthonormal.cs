using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;

namespace QlgGates.Algebra;

/// <summary>Orthonormalisation of one-body states.</summary>
internal static class Orthonormal
{
    /// <summary>An orbital that keeps less of its length than this is a combination of the others, up to rounding.</summary>
    public const double Independence = 1e-10;

    /// <summary>Gram–Schmidt in the given order, which changes the determinant only by a positive factor.</summary>
    public static Complex[][] Basis(int modes, IReadOnlyList<Complex[]> orbitals)
    {
        ArgumentNullException.ThrowIfNull(orbitals);
        if (orbitals is OrthonormalSet known && known.Shared.All(orbital => orbital.Length == modes))
        {
            return [.. known];
        }

        var basis = new List<Complex[]>();
        foreach (Complex[] given in orbitals)
        {
            if (given?.Length != modes)
            {
                throw Guard.Invalid(
                    nameof(orbitals),
                    $"An orbital must have {modes} entries, one a mode, but orbital {basis.Count} has {given?.Length ?? 0}."
                );
            }

            Guard.AllFinite(given, $"Orbital {basis.Count}");
            Complex[] orbital = [.. given];
            double kept = Normalise(orbital) == 0 ? 0 : Extend(orbital, basis);
            basis.Add(
                kept > Independence
                    ? orbital
                    : throw Guard.Invalid(
                        nameof(orbitals),
                        $"Orbitals must be linearly independent, but orbital {basis.Count} is zero or depends on those before it: {kept:G3} of its length is new."
                    )
            );
        }

        return [.. basis];
    }

    /// <summary>
    /// Turns two orbitals into each other so that <paramref name="emptied"/> vanishes on a mode. The rotation has
    /// determinant 1, so the state is unchanged.
    /// </summary>
    public static void MoveWeight(int mode, Complex[] emptied, Complex[] receiving)
    {
        if (emptied[mode] == 0)
        {
            return;
        }

        // Dividing by a subnormal length, which has few digits, would not give a rotation.
        Span<Complex> pair = [receiving[mode], emptied[mode]];
        Normalise(pair);
        (Complex a, Complex b) = (pair[0], pair[1]);
        for (int i = 0; i < emptied.Length; i++)
        {
            (receiving[i], emptied[i]) = (
                (Complex.Conjugate(a) * receiving[i]) + (Complex.Conjugate(b) * emptied[i]),
                (a * emptied[i]) - (b * receiving[i])
            );
        }

        emptied[mode] = 0;
    }

    /// <summary>Removes an orthonormal basis from a vector, normalises what remains, and returns its former length.</summary>
    public static double Extend(Span<Complex> vector, IReadOnlyList<Complex[]> basis)
    {
        // The second round removes what rounding left of the first.
        (int start, int end) = Extent(vector);
        for (int round = 0; round < 2; round++)
        {
            foreach (Complex[] unit in basis)
            {
                Complex overlap = 0;
                for (int i = start; i < end; i++)
                {
                    overlap += Complex.Conjugate(unit[i]) * vector[i];
                }

                if (overlap != 0)
                {
                    for (int i = 0; i < unit.Length; i++)
                    {
                        vector[i] -= overlap * unit[i];
                    }

                    (start, end) = Extent(vector);
                }
            }
        }

        return Normalise(vector);
    }

    /// <summary>The range outside which a vector is zero. Sums over localised orbitals need no more.</summary>
    public static (int Start, int End) Extent(ReadOnlySpan<Complex> vector) =>
        (Math.Max(0, vector.IndexOfAnyExcept(Complex.Zero)), vector.LastIndexOfAnyExcept(Complex.Zero) + 1);

    public static double Normalise(Span<Complex> vector)
    {
        Span<double> parts = vector.Cast<Complex, double>();
        double largest = parts.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude<double>(parts));
        if (largest == 0)
        {
            return 0;
        }

        // Dividing by the largest part first keeps the squares from overflowing or vanishing.
        TensorPrimitives.Divide(parts, largest, parts);
        double length = TensorPrimitives.Norm<double>(parts);
        TensorPrimitives.Divide(parts, length, parts);
        return largest * length;
    }
}

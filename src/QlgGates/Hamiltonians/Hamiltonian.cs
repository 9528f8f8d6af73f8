using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QlgGates.Algebra;

namespace QlgGates.Hamiltonians;

/// <summary>Hamiltonians of lattice models and from tensors. Threads may share the operators.</summary>
/// <remarks>With spin, mode 2p is ↑ and mode 2p + 1 is ↓ of site or orbital p.</remarks>
public static class Hamiltonian
{
    /// <summary>−t Σ (a†_pσ a_qσ + h.c.) over the bonds, + U Σ n_p↑ n_p↓ − μ Σ n_pσ, on two modes a site.</summary>
    public static FermionOperator Hubbard(SiteGrid grid, double hopping, double interaction, double chemicalPotential = 0)
    {
        OrderedTerms terms = Free(grid, spins: 2, hopping, chemicalPotential);
        Guard.Finite(interaction);
        for (int up = 0; up < 2 * grid.Sites; up += 2)
        {
            terms.Add(interaction, up, up + 1, up + 1, up);
        }

        return terms.ToOperator();
    }

    /// <summary>Σ (−t (a†_p a_q + h.c.) + V n_p n_q) over the bonds, − μ Σ n_p, on one mode a site.</summary>
    public static FermionOperator Spinless(SiteGrid grid, double hopping, double interaction, double chemicalPotential = 0)
    {
        OrderedTerms terms = Free(grid, spins: 1, hopping, chemicalPotential);
        Guard.Finite(interaction);
        foreach ((int p, int q) in grid.Bonds)
        {
            terms.Add(interaction, p, q, q, p);
        }

        return terms.ToOperator();
    }

    /// <summary>constant + Σ oneBody[p, q] a†_p a_q + Σ twoBody[p, q, r, s] a†_p a†_q a_r a_s, over modes.</summary>
    /// <remarks>
    /// That is OpenFermion's index order, and the order of the register's density matrices. There is no factor ½.
    /// </remarks>
    public static FermionOperator FromTensors(Complex[,] oneBody, Complex[,,,]? twoBody = null, double constant = 0)
    {
        var terms = new OrderedTerms(Guard.Finite(constant));
        ForEachEntry<Complex>(oneBody, twoBody, terms.Add, (value, at) => terms.Add(value, at.P, at.Q, at.R, at.S));
        return terms.ToOperator();
    }

    /// <summary>
    /// constant + Σ oneBody[p, q] a†_pσ a_qσ + ½ Σ twoBody[p, q, r, s] a†_pσ a†_rτ a_sτ a_qσ, over orbitals and both spins.
    /// </summary>
    /// <remarks>That is chemists' order (pq|rs), as in PySCF and FCIDUMP files.</remarks>
    public static FermionOperator FromIntegrals(double[,] oneBody, double[,,,]? twoBody = null, double constant = 0)
    {
        var terms = new OrderedTerms(Guard.Finite(constant));
        ForEachEntry<double>(
            oneBody,
            twoBody,
            (value, p, q) =>
            {
                terms.Add(value, 2 * p, 2 * q);
                terms.Add(value, (2 * p) + 1, (2 * q) + 1);
            },
            (value, at) =>
            {
                for (int spins = 0; spins < 4; spins++)
                {
                    terms.AddCoulomb(value / 2, at, spins / 2, spins % 2);
                }
            }
        );
        return terms.ToOperator();
    }

    private static OrderedTerms Free(SiteGrid grid, int spins, double hopping, double chemicalPotential)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Guard.Finite(hopping);
        Guard.Finite(chemicalPotential);
        var terms = new OrderedTerms(0);
        foreach ((int p, int q) in grid.Bonds)
        {
            for (int spin = 0; spin < spins; spin++)
            {
                terms.Add(-hopping, (spins * p) + spin, (spins * q) + spin);
                terms.Add(-hopping, (spins * q) + spin, (spins * p) + spin);
            }
        }

        for (int mode = 0; mode < spins * grid.Sites; mode++)
        {
            terms.Add(-chemicalPotential, mode, mode);
        }

        return terms;
    }

    private static void ForEachEntry<T>(
        T[,] oneBody,
        T[,,,]? twoBody,
        Action<T, int, int> addOne,
        Action<T, (int P, int Q, int R, int S)> addTwo
    )
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(oneBody);
        int size = oneBody.GetLength(0);
        foreach ((int index, T value) in Entries<T>(oneBody, size, nameof(oneBody)))
        {
            addOne(value, index / size, index % size);
        }

        foreach ((int index, T value) in twoBody is null ? [] : Entries<T>(twoBody, size, nameof(twoBody)))
        {
            addTwo(value, (index / size / size / size, index / size / size % size, index / size % size, index % size));
        }
    }

    /// <summary>The nonzero entries of a tensor, with their places in the order of storage.</summary>
    private static IEnumerable<(int Index, T Value)> Entries<T>(Array tensor, int size, string name)
        where T : INumberBase<T>
    {
        int[] lengths = [.. Enumerable.Range(0, tensor.Rank).Select(tensor.GetLength)];
        if (lengths.ContainsAnyExcept(size))
        {
            throw Guard.Invalid(
                name,
                $"Each index of {name} must run over {size} values, but it is {string.Join('×', lengths)}."
            );
        }

        for (int index = 0; index < tensor.Length; index++)
        {
            T value = Unsafe.Add(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(tensor)), index);
            if (!T.IsFinite(value))
            {
                IEnumerable<int> place = lengths.Select(
                    (_, axis) => index / (int)Math.Pow(size, lengths.Length - 1 - axis) % size
                );
                throw Guard.Invalid(name, $"{name} must be finite, but entry [{string.Join(", ", place)}] is {value}.");
            }

            if (!T.IsZero(value))
            {
                yield return (index, value);
            }
        }
    }
}

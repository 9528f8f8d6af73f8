using QlgGates.Algebra;
using QlgGates.Hamiltonians;

namespace QlgGates.Formats;

/// <summary>The blocks of an unrestricted file, in Molpro's order. A restricted file has only those of ↑.</summary>
internal enum IntegralBlock
{
    UpUp,
    DownDown,
    UpDown,
    Up,
    Down,
}

/// <summary>(pq|rs), or h_pq with r = s = 0. Orbitals count from 1.</summary>
internal readonly record struct Integral(IntegralBlock Block, int P, int Q, int R, int S)
{
    /// <summary>The one that stands for all that real orbitals make equal to it.</summary>
    public Integral Canonical()
    {
        (int p, int q, int r, int s) = (Math.Max(P, Q), Math.Min(P, Q), Math.Max(R, S), Math.Min(R, S));
        return Block != IntegralBlock.UpDown && (p, q).CompareTo((r, s)) < 0 ? new(Block, r, s, p, q) : new(Block, p, q, r, s);
    }
}

/// <summary>The numbers of an FCIDUMP file, with one value for each set of equal integrals.</summary>
internal sealed record Integrals(bool IsUnrestricted, double CoreEnergy, Dictionary<Integral, double> Values)
{
    /// <summary>The restricted integrals of an operator, if it has any: those of its ↑ terms and its ↑↓ terms.</summary>
    public static Integrals Restricted(FermionOperator ordered)
    {
        var values = new Dictionary<Integral, double>();
        static int Orbital(Ladder factor) => (factor.Mode / 2) + 1;
        foreach (Term<Ladder> term in ordered.Terms)
        {
            double value = term.Coefficient.Real;
            if (term.Factors is [{ Creates: true } p, { Creates: false } q] && p.Mode % 2 == 0 && q.Mode % 2 == 0)
            {
                values[new Integral(IntegralBlock.Up, Orbital(p), Orbital(q), 0, 0).Canonical()] = value;
            }
            else if (
                term.Factors is [{ Creates: true } a, { Creates: true } b, { Creates: false } c, { Creates: false } d]
                && (a.Mode + b.Mode) % 2 == 1
                && (c.Mode + d.Mode) % 2 == 1
            )
            {
                // The outer factors of a†_pσ a†_rτ a_sτ a_qσ have the same spin.
                (c, d, value) = (a.Mode + d.Mode) % 2 == 0 ? (c, d, value) : (d, c, -value);
                values[new Integral(IntegralBlock.UpUp, Orbital(a), Orbital(d), Orbital(b), Orbital(c)).Canonical()] = value;
            }
        }

        return new Integrals(IsUnrestricted: false, ordered.Coefficient("").Real, values);
    }

    /// <summary>The terms come in the order of the integrals, so the order of a file's lines changes no bit.</summary>
    public FermionOperator ToOperator()
    {
        var terms = new OrderedTerms(CoreEnergy);
        foreach ((Integral integral, double value) in InOrder())
        {
            (int p, int q, int r, int s) = (integral.P - 1, integral.Q - 1, integral.R - 1, integral.S - 1);
            foreach (IntegralBlock block in BlocksOf(integral.Block))
            {
                int spin = block is IntegralBlock.Down or IntegralBlock.DownDown ? 1 : 0;
                if (block >= IntegralBlock.Up)
                {
                    terms.Add(value, (2 * p) + spin, (2 * q) + spin);
                    terms.Add(p == q ? 0 : value, (2 * q) + spin, (2 * p) + spin);
                    continue;
                }

                // The sum over both orders of different spins cancels the factor ½.
                bool isMixed = block == IntegralBlock.UpDown;
                (int, int, int, int)[] equal = [(p, q, r, s), (q, p, r, s), (p, q, s, r), (q, p, s, r)];
                equal =
                    integral.Block == IntegralBlock.UpDown
                        ? equal
                        : [.. equal, (r, s, p, q), (r, s, q, p), (s, r, p, q), (s, r, q, p)];
                foreach ((int, int, int, int) orbitals in equal.Distinct())
                {
                    terms.AddCoulomb(isMixed ? value : value / 2, orbitals, spin, isMixed ? 1 : spin);
                }
            }
        }

        return terms.ToOperator();
    }

    public IEnumerable<KeyValuePair<Integral, double>> InOrder() =>
        Values.OrderBy(entry => (entry.Key.Block, entry.Key.P, entry.Key.Q, entry.Key.R, entry.Key.S));

    private IntegralBlock[] BlocksOf(IntegralBlock stored) =>
        IsUnrestricted ? [stored]
        : stored == IntegralBlock.Up ? [IntegralBlock.Up, IntegralBlock.Down]
        : [IntegralBlock.UpUp, IntegralBlock.DownDown, IntegralBlock.UpDown];
}

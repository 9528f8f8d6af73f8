using QlgGates.Algebra;

namespace QlgGates.Hamiltonians;

/// <summary>Builds an operator of one- and two-body terms in normal order, so that equal terms merge at once.</summary>
internal sealed class OrderedTerms(Complex constant)
{
    private readonly TermSum<Ladder> _sum = new(constant);

    /// <summary>Adds value · a†_p a_q.</summary>
    public void Add(Complex value, int p, int q)
    {
        if (value != 0)
        {
            _sum.Add(value, [new(p, true), new(q, false)]);
        }
    }

    /// <summary>Adds value · a†_p a†_q a_r a_s.</summary>
    public void Add(Complex value, int p, int q, int r, int s)
    {
        if (value != 0 && p != q && r != s)
        {
            _sum.Add(
                (p > q) == (r > s) ? value : -value,
                [new(Math.Max(p, q), true), new(Math.Min(p, q), true), new(Math.Max(r, s), false), new(Math.Min(r, s), false)]
            );
        }
    }

    /// <summary>Adds value · a†_pσ a†_rτ a_sτ a_qσ for orbitals in chemists' order. A spin is 0 for ↑ and 1 for ↓.</summary>
    public void AddCoulomb(double value, (int P, int Q, int R, int S) orbitals, int sigma, int tau) =>
        Add(value, (2 * orbitals.P) + sigma, (2 * orbitals.R) + tau, (2 * orbitals.S) + tau, (2 * orbitals.Q) + sigma);

    public FermionOperator ToOperator() => new(_sum);
}

using System.Runtime.InteropServices;
using QlgGates.Algebra;

namespace QlgGates.Planning;

/// <summary>How a state stores its modes, where that is not in the register's order.</summary>
/// <param name="Modes">The register's mode in each stored place.</param>
/// <param name="IsFermionic">Whether an amplitude has its creators in stored order, rather than in the register's.</param>
/// <param name="Particles">The state's particles.</param>
internal sealed record StoredOrder(int[] Modes, bool IsFermionic, int Particles);

/// <summary>Rewrites products of ladder operators as <see cref="Monomial"/>s on stored modes, and merges equal ones.</summary>
internal sealed class MonomialSum
{
    /// <summary>Sums of a few coefficients, taken in two orders, agree as well as this.</summary>
    private const double Rounding = 1e-15;
    private const int ActionBits = 3;

    private readonly StoredOrder? _order;
    private readonly int[]? _places;
    private readonly Dictionary<int, int> _termOf = [];
    private readonly Dictionary<int, int[]> _stringEnds = [];

    /// <summary>A term's factors as (place among the creators, index), and its actions as (stored mode, action).</summary>
    private readonly List<long> _factors = [],
        _actions = [];

    public MonomialSum(IEnumerable<Term<Ladder>> terms, StoredOrder? order)
    {
        if ((_order = order) is not null)
        {
            _places = [.. Enumerable.Range(0, _order.Modes.Length)];
            Array.Sort([.. _order.Modes], _places);
        }

        foreach (Term<Ladder> term in terms)
        {
            (int monomial, int sign) = Read(term.Factors.AsSpan());
            if (sign == 0)
            {
                Shares.Add((-1, 0));
                continue;
            }

            if (_termOf.TryAdd(monomial, Terms.Count))
            {
                Terms.Add((monomial, 0));
            }

            Shares.Add((_termOf[monomial], sign * term.Coefficient));
            CollectionsMarshal.AsSpan(Terms)[Shares[^1].Term].Coefficient += Shares[^1].Coefficient;
        }
    }

    public Monomials Monomials { get; } = new();

    public List<(int Monomial, Complex Coefficient)> Terms { get; private set; } = [];

    /// <summary>
    /// For each product given, the term that it went into, or −1 if it vanishes, and what it added to the coefficient.
    /// </summary>
    public List<(int Term, Complex Coefficient)> Shares { get; } = [];

    /// <summary>
    /// If the sum is Hermitian, folds each term's adjoint into it, which keeps the real part of every mean and halves the work.
    /// </summary>
    public bool TryFoldAdjoints()
    {
        List<(int, Complex)> folded = [];
        foreach ((int monomial, Complex coefficient) in Terms)
        {
            int adjoint = Monomials.Adjoint(monomial);
            Complex mirrored = _termOf.TryGetValue(adjoint, out int term) ? Complex.Conjugate(Terms[term].Coefficient) : 0;
            bool overflows = !Complex.IsFinite(coefficient + mirrored);
            if (overflows || Complex.Abs(coefficient - mirrored) > Rounding * coefficient.Magnitude)
            {
                return false;
            }

            // Of each pair the one stays that creates in its highest mode. The others would be followed through every hole.
            if (Monomials.HighestChange(monomial) != ModeAction.Annihilates)
            {
                folded.Add((monomial, monomial == adjoint ? coefficient : coefficient + mirrored));
            }
        }

        Terms = folded;
        Shares.Clear();
        return true;
    }

    /// <summary>The sign is 0 if the product vanishes.</summary>
    private (int Monomial, int Sign) Read(ReadOnlySpan<Ladder> factors)
    {
        _factors.Clear();
        _actions.Clear();
        for (int i = 0; i < factors.Length; i++)
        {
            _factors.Add(((long)(_order is { IsFermionic: true } ? _places![factors[i].Mode] : factors[i].Mode) << 32) | (uint)i);
        }

        // In ascending order the highest mode acts first, so each factor passes the lower ones as the source has them.
        _factors.Sort();
        (int exchanges, int occupied) = (0, 0);
        for (int i = 0; i < _factors.Count; i++)
        {
            Ladder last = factors[(int)_factors[i]],
                first = last;
            for (; i + 1 < _factors.Count && factors[(int)_factors[i + 1]].Mode == last.Mode; first = factors[(int)_factors[++i]])
            {
                if (factors[(int)_factors[i + 1]] == first)
                {
                    return (0, 0);
                }
            }

            int place = _places?[last.Mode] ?? last.Mode;
            Note(place, (ModeAction)((first.Creates ? 0 : 1) | (last.Creates ? 2 : 0)));
            if (first == last)
            {
                exchanges += occupied;
                foreach (int end in _order is { IsFermionic: false } ? StringEnds(last.Mode) : new ReadOnlySpan<int>(in place))
                {
                    Note(end, ModeAction.Any);
                }
            }

            occupied += first.Creates ? 0 : 1;
        }

        // A string over all modes counts all the other particles.
        int whole = _order is null ? 0 : _actions.RemoveAll(IsAboveAll) * (_order.Particles - occupied);
        return (Number(), Occupancy.Sign(exchanges + whole + SortingExchanges()));
    }

    private bool IsAboveAll(long action) => action >> ActionBits == _order!.Modes.Length;

    /// <summary>Here <see cref="ModeAction.Any"/> stands for one string over all lower modes.</summary>
    private void Note(int place, ModeAction action) => _actions.Add(((long)place << ActionBits) | (long)action);

    private int Number()
    {
        _actions.Sort();
        bool signed = false;
        foreach (long noted in _actions)
        {
            signed ^= ActionOf(noted) == ModeAction.Any;
        }

        int monomial = Monomials.Empty(signed);
        for (int i = 0; i < _actions.Count;)
        {
            (int place, ModeAction action, bool below) = ((int)(_actions[i] >> ActionBits), ActionOf(_actions[i]), signed);
            for (; i < _actions.Count && _actions[i] >> ActionBits == place; i++)
            {
                signed ^= ActionOf(_actions[i]) == ModeAction.Any;
            }

            monomial = action == ModeAction.Any && signed == below ? monomial : Monomials.Above(monomial, place, action, signed);
        }

        return monomial;
    }

    private static ModeAction ActionOf(long noted) => (ModeAction)(noted & ((1 << ActionBits) - 1));

    /// <summary>Undoes the sorting of the factors, and counts the exchanges.</summary>
    private int SortingExchanges()
    {
        int exchanges = 0;
        for (int i = 0; i < _factors.Count; i++)
        {
            for (int home; (home = (int)_factors[i]) != i; exchanges++)
            {
                (_factors[i], _factors[home]) = (_factors[home], _factors[i]);
            }
        }

        return exchanges;
    }

    /// <summary>Where the stretches of stored places start and end that hold the register's modes below one.</summary>
    private int[] StringEnds(int mode)
    {
        if (!_stringEnds.TryGetValue(mode, out int[]? ends))
        {
            int[] modes = _order!.Modes;
            bool IsBelow(int place) => place < modes.Length && modes[place] < mode;
            ends = [.. Enumerable.Range(1, modes.Length).Where(place => IsBelow(place - 1) != IsBelow(place))];
            _stringEnds[mode] = ends;
        }

        return ends;
    }
}

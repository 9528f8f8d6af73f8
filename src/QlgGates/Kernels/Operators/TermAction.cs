using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>One product of ladder operators between two products of sectors. It visits only the amplitudes it links.</summary>
internal sealed unsafe class TermAction
{
    /// <summary>The most modes that a term may name.</summary>
    public const int MostModes = 64;

    private readonly PatternWalk? _walk;
    private readonly Complex _coefficient;
    private readonly ulong _flipped;

    /// <param name="coefficient">The number in front.</param>
    /// <param name="factors">On the modes of the products. They must take the one's particle numbers to the other's.</param>
    /// <param name="source">The space that the term acts on.</param>
    /// <param name="target">The space of its image.</param>
    public TermAction(Complex coefficient, Ladder[] factors, SectorProduct source, SectorProduct target)
    {
        // The first factor to act on a mode decides whether it must be occupied or empty.
        Ladder[] deciding = [.. Enumerable.Reverse(factors).DistinctBy(factor => factor.Mode).OrderBy(factor => factor.Mode)];
        int[] marked = [.. deciding.Select(factor => factor.Mode)],
            before = [.. deciding.Where(factor => !factor.Creates).Select(factor => factor.Mode)],
            after = [.. before, .. new int[factors.Length]];
        int count = before.Length;
        _coefficient = coefficient * Occupancy.Act(factors, after, ref count);
        ulong Bits(int[] modes) => modes.Aggregate(0UL, (bits, mode) => bits | (1UL << Array.IndexOf(marked, mode)));
        if (_coefficient != 0)
        {
            _flipped = Bits(before) ^ Bits(after[..count]);
            _walk = new PatternWalk(marked, [(source, Bits(before)), (target, Bits(after[..count]))]);
        }
    }

    /// <summary>⟨state|term|state⟩.</summary>
    public Complex Mean(Complex* state) => _coefficient * Run(state, state, adds: false);

    /// <summary>Adds the term times the source to the target.</summary>
    public void AddTo(Complex* target, Complex* source) => Run(source, target, adds: true);

    private Complex Run(Complex* source, Complex* target, bool adds)
    {
        long touched = 8 * (_walk?.Count ?? 0);
        var sums = new Complex[touched == 0 ? 0 : Workers.Items(touched, most: 256)];
        Workers.Run(new Work(this, source, target, adds, sums), sums.Length, touched);
        return sums.Aggregate(Complex.Zero, Complex.Add);
    }

    private readonly struct Work(TermAction term, Complex* source, Complex* target, bool adds, Complex[] sums) : IWork
    {
        public void Run<TVector>(int item)
            where TVector : struct, IVector<TVector>
        {
            var visitor = new Visitor<TVector>(term, source, target, adds);
            long count = term._walk!.Count;
            term._walk.Run(ref visitor, Workers.Cut(count, item, sums.Length), Workers.Cut(count, item + 1, sums.Length));
            sums[item] = visitor.Sum;
        }
    }

    private struct Visitor<TVector>(TermAction term, Complex* source, Complex* target, bool adds) : IRunVisitor
        where TVector : struct, IVector<TVector>
    {
        public Complex Sum { get; private set; }

        public void Visit(long* positions, ulong odd, long length)
        {
            int sign = Occupancy.Sign(BitOperations.PopCount(odd & term._flipped));
            Complex* from = source + positions[0],
                to = target + positions[1];
            if (adds)
            {
                VectorLoops.Combine<TVector>(to, sign * term._coefficient, from, to, length);
            }
            else
            {
                Sum += sign * VectorLoops.Overlap<TVector>(to, from, length);
            }
        }
    }
}

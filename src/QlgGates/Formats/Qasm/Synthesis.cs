using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Formats;

/// <summary>Writes gates as one-qubit gates, CX and CZ, with their Jordan–Wigner strings.</summary>
internal sealed class Synthesis(QasmWriter writer)
{
    /// <summary>The steps and matrix entries that are remembered, some tens of megabytes.</summary>
    private const int Remembered = 1 << 19;

    private readonly Dictionary<Complex[], (GateSequence Bare, int[] Flips)> _known = new(new SameBits());
    private int _held;

    public void Add(IEnumerable<GateUse> gates)
    {
        foreach (GateUse gate in gates)
        {
            (GateSequence bare, int[] flips) = Decomposed(gate.Matrix);
            List<(string Name, int Control, int Target)> strings = gate.IsFermionic ? Strings(gate.Modes, flips) : [];
            strings.ForEach(step => writer.Couple(step.Name, step.Control, step.Target));
            bare.WriteTo(writer, gate.Modes);
            strings.Reverse();
            strings.ForEach(step => writer.Couple(step.Name, step.Control, step.Target));
        }
    }

    /// <summary>
    /// A fermionic gate is the bare gate between two copies of these. For each gap between its modes, a tree of CXs collects
    /// the gap's parity, and CZs multiply that by the parity of the gate's modes on one side. The gate is even, so either side
    /// will do, and a gap needs nothing if the gate keeps that side's parity.
    /// </summary>
    private static List<(string, int, int)> Strings(int[] modes, int[] flips)
    {
        var steps = new List<(string, int, int)>();
        int moved = flips.Aggregate(0, (all, flip) => all | flip);
        for (int gap = 1; gap < modes.Length; gap++)
        {
            (int first, int end) = (modes[gap - 1] + 1, modes[gap]);
            int above = moved & ((1 << (modes.Length - gap)) - 1),
                below = moved ^ above,
                side = int.PopCount(above) < int.PopCount(below) ? above : below;
            if (first == end || flips.All(flip => int.IsEvenInteger(int.PopCount(flip & side))))
            {
                continue;
            }

            for (int stride = 1; stride < end - first; stride *= 2)
            {
                for (int target = first; target + stride < end; target += 2 * stride)
                {
                    steps.Add(("cx", target + stride, target));
                }
            }

            steps.AddRange(
                modes.Where((_, place) => (side & GateUse.Bit(place, modes.Length)) != 0).Select(mode => ("cz", first, mode))
            );
        }

        return steps;
    }

    private (GateSequence, int[]) Decomposed(Matrix<Complex> matrix)
    {
        Complex[] entries = matrix.ToColumnMajorArray();
        if (!_known.TryGetValue(entries, out (GateSequence Bare, int[] Flips) found))
        {
            if (_held > Remembered)
            {
                _known.Clear();
                _held = 0;
            }

            _known[entries] = found = (ShannonDecomposition.Of(matrix), QubitMatrices.Flips(matrix));
            _held += entries.Length + found.Bare.Count;
        }

        return found;
    }

    private sealed class SameBits : IEqualityComparer<Complex[]>
    {
        public bool Equals(Complex[]? x, Complex[]? y) => Bytes(x).SequenceEqual(Bytes(y));

        public int GetHashCode(Complex[] entries)
        {
            var hash = default(HashCode);
            hash.AddBytes(Bytes(entries));
            return hash.ToHashCode();
        }

        private static ReadOnlySpan<byte> Bytes(ReadOnlySpan<Complex> entries) => MemoryMarshal.AsBytes(entries);
    }
}

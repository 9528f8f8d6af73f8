using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>A determinant of two or more orbitals, one a row, set against a sector without being stored itself.</summary>
internal static unsafe class SectorDeterminant
{
    /// <summary>Writes the determinant's amplitudes over zeros.</summary>
    public static void Write(SectorBuffer state, Complex[,] orbitals, Complex factor) =>
        Walk(state, orbitals, factor, (modes, scale, run) => VectorLoops.Combine(RunOf(state, modes), scale, run));

    /// <summary>⟨state|determinant⟩.</summary>
    public static Complex Overlap(SectorBuffer state, Complex[,] orbitals, Complex factor)
    {
        var byBlock = new Complex[state.Modes];
        Walk(state, orbitals, factor, (modes, scale, run) =>
            byBlock[modes[^1]] += scale * VectorLoops.Overlap(RunOf(state, modes), run)
        );
        return byBlock.Aggregate(Complex.Zero, Complex.Add);
    }

    private static void Walk(SectorBuffer state, Complex[,] orbitals, Complex factor, DeterminantWalk.RunVisitor visit) =>
        Workers.For(state.EndTop - state.FirstTop, state.Buffer.Length, item =>
            DeterminantWalk.Block(orbitals, factor, state.EndTop - 1 - item, visit)
        );

    private static Span<Complex> RunOf(SectorBuffer state, ReadOnlySpan<int> modes) =>
        new(state.Origin + state.Choose.Position(modes[1..], below: 1), modes[1]);
}

using CommunityToolkit.HighPerformance;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// The state Factor · a†(first) a†(second) … |0⟩ of orthonormal orbitals. A gate without interaction acts on each orbital
/// alone.
/// </summary>
internal sealed partial class SlaterEngine : Engine
{
    /// <summary>[mode, orbital], so that a gate mixes two contiguous rows.</summary>
    private Complex[,] _values;

    public SlaterEngine(int modes, IReadOnlyList<Complex[]> orthonormal, Complex factor)
        : base(modes) => (_values, Factor) = (ByMode(orthonormal), factor);

    public Complex Factor { get; private set; }

    public int Particles => _values.GetLength(1);

    public override Backend Backend => Backend.Slater;

    public override long Size => _values.Length;

    public override int[] ParticleNumbers => [Particles];

    public override double MostNonzeros =>
        Math.Min(
            StateSize.Dimension(Support().Length, Particles),
            Orbitals().Aggregate(1.0, (product, orbital) => product * (Modes - orbital.AsSpan().Count(Complex.Zero)))
        );

    public static void RequireRoom(int modes, int particles) =>
        StateSize.ArrayLength(
            (double)modes * particles,
            $"A determinant of {particles} particles in {modes} modes",
            bytesEach: 48
        );

    public Complex[][] Orbitals() => [.. Enumerable.Range(0, Particles).Select(orbital => _values.GetColumn(orbital).ToArray())];

    /// <summary>[orbital, mode], over the given modes or all of them.</summary>
    public Complex[,] OrbitalRows(int[]? modes = null)
    {
        var rows = new Complex[Particles, modes?.Length ?? Modes];
        for (int column = 0; column < rows.GetLength(1) && Particles > 0; column++)
        {
            Row(modes?[column] ?? column).CopyTo(rows.GetColumn(column));
        }

        return rows;
    }

    public override Determinant AsDeterminant() => new(OrbitalRows(), Factor);

    public override Complex Amplitude(ReadOnlySpan<int> occupied)
    {
        int[] modes = [.. occupied];
        return modes.Length == Particles ? Factor * DeterminantOf(Particles, (row, orbital) => _values[modes[row], orbital]) : 0;
    }

    public override void Visit(AmplitudeVisitor visit)
    {
        int[] support = Support(),
            occupied = new int[Particles];
        Complex[,] orbitals = OrbitalRows(support);
        void VisitRun(Span<int> places, Complex factor, ReadOnlySpan<Complex> run)
        {
            for (int i = 1; i < Particles; i++)
            {
                occupied[i] = support[places[i]];
            }

            for (int lowest = 0; lowest < run.Length; lowest++)
            {
                occupied[0] = support[lowest];
                if (factor * run[lowest] is var amplitude && amplitude != 0)
                {
                    visit(occupied, amplitude);
                }
            }
        }

        if (Particles == 0 && Factor != 0)
        {
            visit([], Factor);
        }
        else if (Particles == 1)
        {
            VisitRun([], Factor, orbitals.GetRowSpan(0));
        }

        for (int top = 0; top < support.Length && Particles > 1; top++)
        {
            DeterminantWalk.Block(orbitals, Factor, top, VisitRun);
        }
    }

    public override Engine Clone() => new SlaterEngine(Modes, Orbitals(), Factor);

    public override void Scale(Complex factor) => Factor *= factor;

    public override Engine Applied(FermionOperator operation)
    {
        if (operation.Terms.Count > 1)
        {
            throw new NotSupportedException(
                $"A sum of {operation.Terms.Count} terms need not leave a single determinant, so the Slater backend applies only one product "
                    + "of ladder operators at a time. Convert the register with ToBackend first."
            );
        }

        List<Complex[]> orbitals = [.. Orbitals()];
        Complex factor = operation.Terms is [var only] ? Factor * only.Coefficient : 0;
        foreach (Ladder ladder in operation.Terms.SelectMany(term => term.Factors.Reverse()))
        {
            factor *= LadderAction.Apply(orbitals, Modes, ladder);
        }

        return new SlaterEngine(Modes, orbitals, factor);
    }

    /// <summary>Leaves the state normalised, since the length of the part that is kept may be below any double.</summary>
    public override void Project(int[] measured, int[] found)
    {
        List<Complex[]> orbitals = [.. Orbitals()];
        (_values, Factor) = LadderAction.Project(orbitals, found, [.. measured.Except(found)])
            ? (ByMode(orbitals), Factor / Factor.Magnitude)
            : (_values, 0);
    }

    private static Complex DeterminantOf(int size, Func<int, int, Complex> element) =>
        size == 0 ? 1 : Matrix<Complex>.Build.Dense(size, size, element).Determinant();

    private Span<Complex> Row(int mode) => Particles == 0 ? [] : _values.GetRowSpan(mode);

    private int[] Support() => [.. Enumerable.Range(0, Modes).Where(mode => Row(mode).ContainsAnyExcept(Complex.Zero))];

    private Complex[,] ByMode(IReadOnlyList<Complex[]> orbitals)
    {
        var values = new Complex[Modes, orbitals.Count];
        for (int orbital = 0; orbital < orbitals.Count; orbital++)
        {
            orbitals[orbital].AsSpan().CopyTo(values.GetColumn(orbital));
        }

        return values;
    }
}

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

    /// <summary>An upper bound on the number of nonzero amplitudes.</summary>
    public double Spread =>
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

    /// <summary>The determinant that equals another engine's state, if there is one.</summary>
    public static SlaterEngine From(Engine source)
    {
        // The orbitals can be read off the states that differ from the largest by one particle.
        (int[] largest, Complex reference) = ([], 0);
        source.Visit(
            (occupied, amplitude) =>
                (largest, reference) =
                    amplitude.Squared() > reference.Squared() ? (occupied.ToArray(), amplitude) : (largest, reference)
        );
        Complex Replaced(int particle, int mode)
        {
            int[] occupied = [.. largest];
            occupied[particle] = mode;
            return mode != largest[particle] && largest.Contains(mode)
                ? 0
                : Occupancy.Sort(occupied) * source.Amplitude(occupied) / reference;
        }

        RequireRoom(source.Modes, largest.Length);
        Complex[][] orbitals =
        [
            .. largest.Select(
                (_, particle) => Enumerable.Range(0, source.Modes).Select(mode => Replaced(particle, mode)).ToArray()
            ),
        ];
        var determinant = new SlaterEngine(source.Modes, Orthonormal.Basis(source.Modes, orbitals), 1);
        determinant.Factor = reference / determinant.Amplitude(largest);

        double error = Math.Abs(determinant.Factor.Magnitude - Math.Sqrt(source.SquaredNorm()));
        source.Visit((occupied, amplitude) => error = Math.Max(error, (amplitude - determinant.Amplitude(occupied)).Magnitude));
        return error <= 1e-11 * determinant.Factor.Magnitude
            ? determinant
            : throw new NotSupportedException(
                Guard.Text(
                    $"The Slater backend holds a single determinant, but this state is not one: it is off by {error:G3}. Use the Sector or Sparse backend."
                )
            );
    }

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

    public override Complex Amplitude(ReadOnlySpan<int> occupied)
    {
        int[] modes = [.. occupied];
        return modes.Length == Particles ? Factor * Determinant(Particles, (row, orbital) => _values[modes[row], orbital]) : 0;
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

        var image = (SlaterEngine)Clone();
        image.Factor *= operation.Terms is [var only] ? only.Coefficient : 0;
        foreach (Ladder factor in operation.Terms.SelectMany(term => term.Factors.Reverse()))
        {
            image.Act(factor);
        }

        return image;
    }

    public override void Project(int[] measured, int[] found)
    {
        foreach (int mode in measured)
        {
            // n is a†a, and 1 − n is a a†.
            bool occupied = found.Contains(mode);
            Act(new Ladder(mode, Creates: !occupied));
            Act(new Ladder(mode, Creates: occupied));
        }
    }

    private static Complex Determinant(int size, Func<int, int, Complex> element) =>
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

    private void Act(Ladder ladder)
    {
        List<Complex[]> orbitals = [.. Orbitals()];
        Factor *= ladder.Creates ? Create(orbitals, ladder.Mode) : Annihilate(orbitals, ladder.Mode);
        _values = ByMode(orbitals);
    }

    /// <summary>Puts the part of the mode that is still free in front of the orbitals, and returns its length.</summary>
    private double Create(List<Complex[]> orbitals, int mode)
    {
        var created = new Complex[Modes];
        created[mode] = 1;
        double free = Orthonormal.Extend(created, orbitals);
        if (free < 1e-14)
        {
            return 0;
        }

        orbitals.Insert(0, created);
        return free;
    }

    /// <summary>
    /// Rotates all of the mode's weight into the first orbital, removes that orbital, and returns its value there.
    /// </summary>
    private static Complex Annihilate(List<Complex[]> orbitals, int mode)
    {
        if (orbitals.Count == 0)
        {
            return 0;
        }

        Complex[] first = orbitals[0];
        orbitals.RemoveAt(0);
        orbitals.ForEach(other => Orthonormal.MoveWeight(mode, other, first));
        return first[mode];
    }
}

using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>The nonzero amplitudes, in one table for each particle number. Nothing is ever truncated.</summary>
internal sealed partial class SparseEngine(int modes) : AmplitudeEngine(modes)
{
    private SortedList<int, SparseTable> _tables = [];

    public override Backend Backend => Backend.Sparse;

    public override long Size => _tables.Values.Sum(table => (long)table.Count - table.Values.Count(Complex.Zero));

    public override int[] ParticleNumbers => [.. _tables.Keys];

    public override IEnumerable<SparseTable> Tables => _tables.Values;

    protected override bool TakesParallelWrites => false;

    public override Complex Amplitude(ReadOnlySpan<int> occupied) => _tables.GetValueOrDefault(occupied.Length)?[occupied] ?? 0;

    public override void Add(ReadOnlySpan<int> occupied, Complex amplitude)
    {
        if (amplitude == 0)
        {
            return;
        }

        if (!_tables.TryGetValue(occupied.Length, out SparseTable? table))
        {
            _tables.Add(occupied.Length, table = new SparseTable(occupied.Length));
        }

        table.Add(occupied, amplitude);
    }

    public override void Visit(AmplitudeVisitor visit)
    {
        foreach (SparseTable table in Tables)
        {
            foreach (int index in table.InSectorOrder())
            {
                visit(table.Key(index), table.Values[index]);
            }
        }
    }

    public override void Scale(Complex factor)
    {
        foreach (SparseTable table in Tables)
        {
            VectorLoops.Combine(table.Values, factor, table.Values);
        }
    }

    /// <summary>The old tables keep their entries until the end, so running out of memory loses nothing.</summary>
    public override void Advance(Plan plan, int times)
    {
        ISparseStage[] stages = SparseStages.For(plan);
        var advanced = new SortedList<int, SparseTable>();
        foreach (SparseTable start in Tables)
        {
            var run = new SparseRun(start);
            for (long i = 0; i < (long)times * stages.Length; i++)
            {
                stages[i % stages.Length].ApplyTo(run);
            }

            advanced.Add(start.Particles, run.Current);
        }

        _tables = advanced;
    }

    public override double SquaredNorm()
    {
        var sum = new CompensatedSum();
        Visit((_, amplitude) => sum.Add(amplitude.Squared()));
        return sum.Value.Real;
    }

    public override Matrix<double> PairCorrelations() => Correlations.SparsePairs(this);

    public override Matrix<Complex> OneBodyDensity() => Correlations.SparseOneBody(this);

    protected override void VisitImage(FermionOperator operation, AmplitudeVisitor visit) =>
        OperatorAction.ByState(this, operation, visit);

    protected override AmplitudeEngine Empty(int[] particleNumbers) => new SparseEngine(Modes);
}

namespace QlgGates.Simulation.Engines;

// Density matrices, from the nonzero amplitudes alone.
internal sealed partial class SparseEngine
{
    public override Complex[,,,] TwoBodyDensity() => Correlations.SparseTwoBody(this);
}

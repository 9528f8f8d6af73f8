using QlgGates.Kernels;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

// Gates, which act on each orbital alone.
internal sealed partial class SlaterEngine
{
    public override void Require(Plan plan)
    {
        base.Require(plan);
        _ = WalkOf(plan) is null ? OneBodyCircuit.For(plan) : null;
    }

    public override void Advance(Plan plan, int times)
    {
        if (WalkOf(plan) is { } walk)
        {
            OrbitalWalk.Apply(_values, walk, times);
        }
        else
        {
            OneBodyCircuit.For(plan).Apply(_values, times);
        }
    }

    private static CellWalk? WalkOf(Plan plan) =>
        CellWalk.IfChosen(plan) is { } walk && OneBodyCircuit.IsFreeGateByGate(plan) ? walk : null;
}

using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Circuits;
using QlgGates.Kernels;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>A circuit without interaction, as what it does to the orbitals of a determinant.</summary>
internal sealed class OneBodyCircuit
{
    private const double InteractionTolerance = 1e-12;

    /// <summary>What rounding can add to the mismatch with each gate of a product.</summary>
    private const double RoundingPerGate = 1e-15;

    private static readonly Memo<Plan, OneBodyCircuit> Known = new(plan => new OneBodyCircuit(plan));

    private static readonly Memo<Plan, StrongBox<bool>> Free = new(plan => new(Array.TrueForAll(plan.Runs, IsFree)));

    private readonly List<Action<Complex[,]>> _layers = [];

    /// <summary>The fused operations decide, so that interactions which cancel are allowed.</summary>
    private OneBodyCircuit(Plan plan)
    {
        var matrices = new Dictionary<Gate, Complex[,]>();
        var wide = new List<WideOrbitalRows.Step>();
        var wideModes = new HashSet<int>();
        void EndWideLayer()
        {
            if (wide.Count > 0)
            {
                WideOrbitalRows.Step[] steps = [.. wide];
                _layers.Add(values => WideOrbitalRows.Mix(values, steps));
                (wide, wideModes) = ([], []);
            }
        }

        foreach (OperationShape[] layer in plan.Shape.Layers)
        {
            if (layer[0].IsNarrow)
            {
                EndWideLayer();
                var gates = new OrbitalLayer(layer.Select(operation => (operation.Low, operation.High, HopOf(plan, operation))));
                _layers.Add(values => OrbitalRows.Mix(values, gates));
                continue;
            }

            // A plan gives each wide gate a layer of its own, but those that share no mode can run side by side.
            PlacedGate placed = plan.GatesOf(layer[0]).Single();
            if (wideModes.Overlaps(placed.WideModes!))
            {
                EndWideLayer();
            }

            Complex[,] matrix = matrices.GetValueOrDefault(placed.Gate) ?? (matrices[placed.Gate] = OneBodyMatrix(placed));
            wide.Add(new(placed.WideModes!, matrix));
            wideModes.UnionWith(placed.WideModes!);
        }

        EndWideLayer();
    }

    /// <exception cref="NotSupportedException">A gate makes particles interact.</exception>
    public static OneBodyCircuit For(Plan plan) => Known[plan];

    /// <summary>Whether no gate of a circuit on one and two modes interacts, which takes no planning to tell.</summary>
    public static bool IsFreeGateByGate(Plan plan) => Free[plan].Value;

    /// <summary>Applies the circuit to orbitals that are stored as [mode, orbital].</summary>
    public void Apply(Complex[,] values, int times)
    {
        for (int i = 0; i < times && values.Length > 0; i++)
        {
            foreach (Action<Complex[,]> layer in _layers)
            {
                layer(values);
            }
        }
    }

    private static bool IsFree(GateRun run) =>
        run.Series is { } series
            ? Enumerable.Range(0, run.Count).All(index => Mismatch(series.MatrixAt(index)) <= 4 * RoundingPerGate)
            : RunShape.Of(run).Signs != SignRule.Qubit
                && Mismatch(ConservingMatrix.Of(run.First.Gate.Elements)) <= 4 * RoundingPerGate;

    private static Mixer HopOf(Plan plan, OperationShape operation)
    {
        ConservingMatrix matrix = plan.Conserving(operation);
        double mismatch = Mismatch(matrix);
        if (
            operation.Signs != SignRule.Qubit
            && (
                mismatch <= InteractionTolerance
                || mismatch <= InteractionTolerance + (RoundingPerGate * plan.FactorsOf(operation).Count())
            )
        )
        {
            return matrix.Hop;
        }

        // The message names a gate as it was written. A SWAP that routing made stands for those of its run.
        throw Refusal(
            plan.GatesOf(operation)
                .Reverse()
                .Concat(plan.Runs.Where(run => RunShape.Of(run).Swap == ExactGate.QubitSwap).Select(run => run.First))
                .MaxBy(placed =>
                    RunShape.Of(new GateRun(placed)).Signs == SignRule.Qubit
                        ? 1
                        : Mismatch(ConservingMatrix.Of(placed.Gate.Elements))
                )!
        );
    }

    /// <summary>Without interaction, two particles gain the determinant of what one does.</summary>
    private static double Mismatch(in ConservingMatrix matrix) =>
        (matrix.Filled - ((matrix.Hop.A * matrix.Hop.D) - (matrix.Hop.B * matrix.Hop.C))).Magnitude;

    /// <summary>Without interaction, every entry of a gate is a minor of its one-body matrix.</summary>
    private static Complex[,] OneBodyMatrix(PlacedGate placed)
    {
        (Gate gate, int width) = (placed.Gate, placed.Gate.ModeCount);
        Complex Entry(int row, int column) => gate.Element(row, column) / gate.Element(0, 0);
        int[] Singles(int state) =>
            [.. Enumerable.Range(0, width).Select(j => 1 << (width - 1 - j)).Where(bit => (state & bit) != 0)];
        Matrix<Complex> Minor(int[] rows, int[] columns) =>
            Matrix<Complex>.Build.Dense(rows.Length, columns.Length, (i, j) => Entry(rows[i], columns[j]));
        bool isFree =
            (!gate.IsOnQubits || gate.Pattern.IsDiagonal)
            && Enumerable
                .Range(1, (1 << width) - 1)
                .All(row =>
                    Enumerable
                        .Range(1, (1 << width) - 1)
                        .Where(column => int.PopCount(column) == int.PopCount(row))
                        .All(column =>
                            (Minor(Singles(row), Singles(column)).Determinant() - Entry(row, column)).Magnitude
                            <= InteractionTolerance
                        )
                );
        return isFree ? Minor(Singles(-1), Singles(-1)).ToArray() : throw Refusal(placed);
    }

    private static NotSupportedException Refusal(PlacedGate gate) =>
        new(
            $"{gate} makes particles interact, which the Slater backend cannot follow. "
                + "Use a circuit without interaction, or the Sector or Sparse backend."
        );
}

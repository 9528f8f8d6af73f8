using MathNet.Numerics.LinearAlgebra;
using QlgGates.Verification;
using QlgGates.Verification.Proofs;

namespace QlgGates.Tests.Verification;

/// <summary>Holds every route to plain dense matrices.</summary>
public class ProverTests
{
    private const double Tolerance = 1e-9;

    private static readonly ProofLimits NoMatrices = new()
    {
        SmallBits = 0,
        MatrixBits = 0,
        OneBodyColumns = 2,
    };

    private static readonly ProofLimits[] Limits =
    [
        new(),
        new()
        {
            SmallBits = 4,
            EigenRows = 2,
            GroupModes = 3,
        },
        new()
        {
            SmallBits = 0,
            MatrixBits = 8,
            GroupModes = 0,
        },
        NoMatrices,
        NoMatrices with
        {
            ConeBits = 0,
            Work = 1e4,
            GroupModes = 0,
        },
        NoMatrices with
        {
            GroupModes = 0,
            ConeModes = 3,
        },
        NoMatrices with
        {
            GroupModes = 2,
            ConeModes = 0,
            SampleSize = 6,
        },
        NoMatrices with
        {
            StringGates = 0,
            SampleSize = 10,
        },
    ];

    [Fact]
    public void NoClaimContradictsTheMatrices()
    {
        var random = new Random(1);
        var reached = new HashSet<(CheckMethod, bool Passed, bool Proven)>();
        for (int trial = 0; trial < 150; trial++)
        {
            (Circuit first, Circuit second) = Pair(random);
            Matrix<Complex> u = MatrixOf(first),
                v = MatrixOf(second);
            bool upToPhase = random.Next(3) == 0;
            double distance = upToPhase ? DistanceUpToPhase(u, v) : Norm(u - v);
            foreach (ProofLimits limits in Limits)
            {
                CheckResult result = Verify.Equivalence(first, second, upToPhase, Tolerance, seed: trial, limits);
                Agrees(distance, result, limits, $"trial {trial}");
                reached.Add((result.Method, result.Passed, result.Proven));
            }
        }

        Assert.All(
            [CheckMethod.ExactMatrices, CheckMethod.OneBodyMatrices, CheckMethod.LightCones, CheckMethod.RandomStates],
            method =>
            {
                Assert.Contains((method, false, true), reached);
                Assert.Contains((method, true, method != CheckMethod.RandomStates), reached);
            }
        );
    }

    [Fact]
    public void NorDoThoseOfUnitarityAndNumberConservation()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 40; trial++)
        {
            (Circuit first, Circuit second) = Pair(random);
            Circuit circuit = first
                .Then(second.Inverse())
                .Rewritten(
                    (copy, placed, _) =>
                    {
                        copy.Add(placed.Gate, placed.Modes);
                        if (random.Next(12) == 0)
                        {
                            copy.Add(
                                Gate.Conservative(1, 0, 0, 1, 1 + (4e-11 * (random.NextDouble() - 0.5))),
                                random.Modes(copy.Modes, 2)
                            );
                        }
                    }
                );
            Matrix<Complex> u = MatrixOf(circuit);
            double Commutator(double angle) =>
                Norm(
                    u.MapIndexed(
                        (row, column, value) =>
                            value * (Complex.FromPolarCoordinates(1, angle * (int.PopCount(row) - int.PopCount(column))) - 1)
                    )
                );
            (double stretch, double leak) = (
                Norm(u.ConjugateTransposeThisAndMultiply(u) - Kronecker.Identity(circuit.Modes)),
                Math.Max(Commutator(1), Commutator(0.5))
            );
            foreach (ProofLimits limits in Limits)
            {
                Agrees(stretch, Verify.Unitarity(circuit, 2e-11, 1, limits), limits, $"trial {trial}");
                Agrees(leak, Verify.NumberConservation(circuit, Tolerance, 1, limits), limits, $"trial {trial}");
            }
        }
    }

    /// <summary>A residual is never above the truth, a proof is never false, and a narrow circuit is always decided.</summary>
    private static void Agrees(double distance, CheckResult result, ProofLimits limits, string trial)
    {
        string text = $"{trial}, limits {Array.IndexOf(Limits, limits)}: the distance is {distance}. {result}";
        Assert.False(result.Residual > (distance * 1.0001) + 1e-13 && !result.Passed, text);
        Assert.False(result.Passed && result.Proven && distance > result.Tolerance * 1.0001, text);
        Assert.True(
            result.Proven
                || limits != Limits[0]
                || result.Name == "Unitarity" && Math.Abs((distance / result.Tolerance) - 1) < 0.5,
            text
        );
    }

    private static double Norm(Matrix<Complex> matrix)
    {
        double scale = Math.Max(matrix.FrobeniusNorm(), 1e-30);
        return scale * (matrix / scale).L2Norm();
    }

    /// <summary>Exact for a small distance, and an upper bound for a large one.</summary>
    private static double DistanceUpToPhase(Matrix<Complex> u, Matrix<Complex> v)
    {
        Matrix<Complex> w = v.ConjugateTransposeThisAndMultiply(u);
        w = (w * Complex.FromPolarCoordinates(1, -w[0, 0].Phase)) - Kronecker.Identity(int.Log2(w.RowCount));
        double size = Norm(w);

        // The angles lie within that of 0, so shifting them to either side brings out the two ends of their range.
        Matrix<Complex> shift = new Complex(0, size) * Kronecker.Identity(int.Log2(w.RowCount));
        return size > 1e-5 ? size : ((Norm(w + shift) + Norm(w - shift)) / 2) - size;
    }

    private static Matrix<Complex> MatrixOf(Circuit circuit)
    {
        Matrix<Complex> product = Kronecker.Identity(circuit.Modes);
        foreach (PlacedGate placed in circuit.Gates)
        {
            // A basis state is its sign times the creators of the gate's modes, in their listed order, on the rest.
            (int Index, int Sign) Create(int rest, int state)
            {
                int sign = 1;
                for (int j = 0; j < placed.Modes.Count; j++)
                {
                    int bit = ((state >> j) & 1) << placed.Modes[^(j + 1)];
                    sign *= bit != 0 && !placed.Gate.IsOnQubits && int.PopCount(rest & (bit - 1)) % 2 == 1 ? -1 : 1;
                    rest |= bit;
                }

                return (rest, sign);
            }

            Matrix<Complex> whole = Matrix<Complex>.Build.Sparse(product.RowCount, product.RowCount);
            int mask = placed.Modes.Sum(mode => 1 << mode);
            foreach (
                (int row, int column, Complex value) in placed.Gate.ToMatrix().EnumerateIndexed().Where(entry => entry.Item3 != 0)
            )
            {
                foreach (int rest in Enumerable.Range(0, product.RowCount).Where(rest => (rest & mask) == 0))
                {
                    var (to, from) = (Create(rest, row), Create(rest, column));
                    whole[to.Index, from.Index] = to.Sign * from.Sign * value;
                }
            }

            product = Matrix<Complex>.Build.DenseOfMatrix(whole * product);
        }

        return product;
    }

    /// <summary>A circuit, and one that was rewritten in ways that are right, wrong or slightly wrong.</summary>
    private static (Circuit, Circuit) Pair(Random random)
    {
        int modes = random.Next(3, 6),
            kind = random.Next(4);
        Circuit Draw(int pieces) =>
            kind == 0 ? random.FreeCircuit(modes, pieces) : random.Circuit(modes, pieces, anyGate: kind == 1);
        Circuit first = Draw(random.Next(1, 7));
        for (int wide = random.Next(-2, 3); wide > 0; wide--)
        {
            Gate gate = WideGate(random, random.Next(3, modes + 1), kind);
            first.Add(gate, random.Modes(modes, gate.ModeCount)).Add(Draw(1));
        }

        if (kind == 3)
        {
            first = first.Rewritten((copy, placed, _) => copy.Add(placed.Gate.OnQubits(), placed.Modes));
        }

        Circuit second = first;
        for (int changes = random.Next(1, 4); changes > 0 && second.Count > 0; changes--)
        {
            (int at, int change, Circuit before) = (random.Next(second.Count), random.Next(11), second);
            double small = Tolerance * Math.Pow(10, (2 * random.NextDouble()) - 1.3) * (random.Next(2) == 0 ? 1 : -1);
            second = change switch
            {
                0 => second.Turned(random.Next(2) == 0 ? small : 2, random.Next(modes)),
                1 or 2 => Proof.OnEach(modes, Gate.Number(-0.4)).Then(second).Then(Proof.OnEach(modes, Gate.Number(0.4))),
                3 => second.Rewritten(
                    (copy, placed, _) => copy.Add(placed.Gate, placed.Modes).Add(Gate.Number(small / 4), placed.Modes[0])
                ),
                4 => second.Rewritten(
                    (copy, placed, i) =>
                    {
                        PlacedGate moved = before.Gates[
                            i == at && at > 0 ? i - 1
                            : i == at - 1 ? at
                            : i
                        ];
                        copy.Add(moved.Gate, moved.Modes);
                    }
                ),
                _ => second.Rewritten((copy, placed, i) => Change(copy, placed, i == at ? change : 0, small, random)),
            };
        }

        return random.Next(2) == 0 ? (first, second) : (second, first);
    }

    /// <summary>Free for kind 0, only even for kind 1, and else conserving.</summary>
    private static Gate WideGate(Random random, int modes, int kind)
    {
        Circuit inside = random
            .FreeCircuit(modes, 4)
            .Add(Gate.NumberNumber(kind == 0 ? 0 : 1), 0, 2)
            .Add(random.FreeCircuit(modes, 2));
        inside.Add(Gate.FromGenerator(FermionOperator.Parse("[0^ 1^] + [1 0]"), new Complex(0, kind == 1 ? 0.4 : 0)), 1, 2);
        return Gate.Fermionic(inside.ToMatrix(BitOrder.ModeZeroHighest));
    }

    private static void Change(Circuit copy, PlacedGate placed, int change, double small, Random random)
    {
        Gate swap = placed.Gate.IsOnQubits ? Gate.Swap(0, 0).OnQubits() : Gate.Swap(0, 1);
        int[] pair = random.Modes(copy.Modes, 2),
            exchanged =

            [
                .. placed.Modes.Select(mode =>
                    mode == pair[0] ? pair[1]
                    : mode == pair[1] ? pair[0]
                    : mode
                ),
            ];
        _ = change switch
        {
            5 => copy.Add(swap, pair).Add(placed.Gate, exchanged).Add(swap, pair),
            6 => copy.Add(placed.Gate.OnQubits(), placed.Modes),
            7 => copy.Add(placed.Gate, placed.Modes).Add(Gate.Givens(small, 1), pair),
            8 => copy.Add(placed.Gate, placed.Modes).Add(Gate.NumberNumber(small), pair),
            9 => copy.Add(placed.Gate, placed.Modes).Add(Gate.RY(small), pair[0]),
            10 => copy.Add(Gate.Givens(0.2, 1), pair)
                .Add(Gate.Givens(0.5, 1), pair)
                .Add(Gate.Givens(-0.7, 1), pair)
                .Add(placed.Gate, placed.Modes),
            _ => copy.Add(placed.Gate, placed.Modes),
        };
    }
}

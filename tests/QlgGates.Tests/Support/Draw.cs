using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Tests.Support;

/// <summary>Random inputs for property tests, all from the caller's seeded generator.</summary>
internal static class Draw
{
    public static double Angle(this Random random) => (random.NextDouble() - 0.5) * 6;

    public static Complex[] Complexes(this Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))];

    public static Complex[][] Orbitals(this Random random, int modes, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Complexes(modes))];

    public static int[] Modes(this Random random, int modes, int count) =>
        [.. Enumerable.Range(0, modes).OrderBy(_ => random.Next()).Take(count)];

    public static Matrix<Complex> Unitary(this Random random, int size) =>
        Matrix<Complex>.Build.Dense(size, size, random.Complexes(size * size)).GramSchmidt().Q;

    public static FermionOperator Operator(this Random random, int modes, int terms, int longest = 4) =>
        FermionOperator.Sum(
            random
                .Complexes(terms)
                .Select(coefficient =>
                    FermionOperator.Product(
                        coefficient,
                        [
                            .. Enumerable
                                .Range(0, random.Next(longest + 1))
                                .Select(_ => new Ladder(random.Next(modes), random.Next(2) == 0)),
                        ]
                    )
                )
        );

    public static Gate ConservingGate(this Random random)
    {
        Matrix<Complex> u = random.Unitary(2);
        return random.Next(8) switch
        {
            0 => Gate.Swap(0, 1),
            1 => Gate.Swap(0, 0),
            2 => Gate.NumberNumber(random.Angle()),
            3 => Gate.Collide(Math.Sin(random.Angle()), random.Angle()),
            4 => Gate.Givens(random.Angle(), random.Angle()),
            5 => Gate.ASwap(random.Angle(), 1),
            _ => Gate.Conservative(u[0, 0], u[0, 1], u[1, 0], u[1, 1], Complex.FromPolarCoordinates(1, random.Angle())),
        };
    }

    /// <summary>Layers of neighbour gates, runs of SWAPs, and lone gates at any distance, with and without strings.</summary>
    public static Circuit Circuit(this Random random, int modes, int pieces, bool anyGate = false)
    {
        var circuit = new Circuit(modes);
        for (int piece = 0; piece < pieces; piece++)
        {
            int kind = modes == 1 ? 0 : random.Next(anyGate ? 8 : 6);
            Gate swap = random.Next(2) == 0 ? Gate.Swap(0, 1) : Gate.Swap(0, 0).OnQubits();
            switch (kind)
            {
                case 0:
                    circuit.Add(
                        anyGate ? Gate.Unitary(random.Unitary(2))
                            : random.Next(3) == 0 ? Gate.RZ(random.Angle())
                            : Gate.Number(random.Angle()),
                        random.Next(modes)
                    );
                    break;
                case 1 or 2:
                    Gate same = random.Next(2) == 0 ? random.ConservingGate() : null;
                    for (int mode = random.Next(2); mode < modes; mode += random.Next(8) == 0 ? 3 : 2)
                    {
                        circuit.Add(same ?? random.ConservingGate(), mode, (mode + 1) % modes);
                    }

                    break;
                case 3:
                    for (
                        int i = random.Next(2 * modes), mode = random.Next(modes);
                        i > 0;
                        i--, mode = (mode + random.Next(3)) % modes
                    )
                    {
                        circuit.Add(swap, mode, (mode + 1 + random.Next(Math.Min(3, modes - 1))) % modes);
                    }

                    break;
                case 4 or 5:
                    circuit.Add(kind == 4 ? random.ConservingGate() : random.ConservingGate().OnQubits(), random.Modes(modes, 2));
                    break;
                case 6:
                    circuit.Add(random.Next(2) == 0 ? Gate.CNOT : Gate.Unitary(random.Unitary(4)), random.Modes(modes, 2));
                    break;
                default:
                    circuit.Add(
                        Gate.FromGenerator(
                            FermionOperator.Parse("(1+2j) [0^ 1^] + (1-2j) [1 0] + [0^ 1] + [1^ 0] + 0.3 [1^ 1]"),
                            new Complex(0, random.Angle())
                        ),
                        random.Modes(modes, 2)
                    );
                    break;
            }
        }

        return circuit;
    }

    /// <summary>A random unitary among the basis states that have the same label, and zeros between the others.</summary>
    public static Matrix<Complex> BlockUnitary(this Random random, int width, Func<int, int> label)
    {
        Matrix<Complex> matrix = Matrix<Complex>.Build.Dense(1 << width, 1 << width);
        foreach (int[] states in Enumerable.Range(0, 1 << width).GroupBy(label).Select(block => block.ToArray()))
        {
            foreach ((int row, int column, Complex value) in random.Unitary(states.Length).EnumerateIndexed())
            {
                matrix[states[row], states[column]] = value;
            }
        }

        return matrix;
    }

    /// <summary>A gate on three to six modes: dense, diagonal or with a few entries, with or without strings.</summary>
    public static Gate WideGate(this Random random, int mostModes, bool anyGate = false)
    {
        int width = random.Next(3, Math.Min(6, mostModes) + 1),
            kind = random.Next(anyGate ? 6 : 4);
        Gate gate = kind switch
        {
            0 when width > 3 => Gate.DoubleExcitation(random.Angle()),
            1 => Gate.Fermionic(random.BlockUnitary(width, state => state)),
            4 => Gate.Fermionic(random.BlockUnitary(width, state => int.PopCount(state) % 2)),
            5 => Gate.Unitary(random.Unitary(1 << width)),
            _ => Gate.Fermionic(random.BlockUnitary(width, int.PopCount)),
        };
        return random.Next(3) == 0 ? gate.OnQubits() : gate;
    }

    /// <summary>Wide gates and permutations, among the gates of <see cref="Circuit"/>.</summary>
    public static Circuit WideCircuit(this Random random, int modes, int pieces, bool anyGate = false)
    {
        var circuit = new Circuit(modes);
        for (int piece = 0; piece < pieces; piece++)
        {
            Gate gate = random.WideGate(modes, anyGate);
            _ = random.Next(5) switch
            {
                0 => circuit.Add(random.Circuit(modes, 2, anyGate)),
                1 => circuit.Permute(random.Modes(modes, modes)),
                2 => circuit.AddEach(
                    gate,
                    random.Modes(gate.ModeCount, gate.ModeCount),
                    Math.Min(3, modes / gate.ModeCount),
                    gate.ModeCount
                ),
                _ => circuit.Add(gate, random.Modes(modes, gate.ModeCount)),
            };
        }

        return circuit;
    }

    public static Circuit FreeCircuit(this Random random, int modes, int gates)
    {
        var circuit = new Circuit(modes);
        for (int i = 0; i < gates; i++)
        {
            circuit.Add(Gate.Number(random.Angle()), random.Next(modes));
            circuit.Add(
                random.Next(3) == 0 ? Gate.Swap(0, 1) : Gate.Givens(random.Angle(), random.Angle()),
                random.Modes(modes, 2)
            );
        }

        return circuit;
    }
}

namespace QlgGates.Tests.Simulation;

public class RobustnessTests
{
    [Fact]
    public void RoundingInALongProductIsNoInteraction()
    {
        using Register state = Register.Occupied(3, [0, 2], Backend.Slater);
        Gate hop = Gate.Tunneling(0.3);
        state.Apply(Enumerable.Range(0, 15_000).Aggregate(new Circuit(3), (circuit, _) => circuit.Add(hop, 0, 1)));
        Close.To(Math.Cos(4500), state.Amplitude([0, 2]), 1e-11);
        Refused.Naming<NotSupportedException>("NumberNumber(1e-13)", () =>
            state.Apply(new Circuit(3).AddEach(Gate.NumberNumber(1e-13), [0, 1], 15_000, 0))
        );
    }

    [Fact]
    public void NoLimitOnThreadsGivesTheUsualResult()
    {
        Circuit step = new DiracLattice(200, 0.4).Step();
        Complex[] Run(int threads)
        {
            using IDisposable limit = Parallelism.Limit(threads);
            using Register state = Register.Random(400, 2, 1);
            state.Apply(step);
            state.Apply(step, 8);
            return state.Amplitudes(2);
        }

        Assert.True(Run(1).AsSpan().SequenceEqual(Run(int.MaxValue)));
    }

    [Fact]
    public async Task ReadersOfARegisterThatIsDisposedGetTheAmplitudeOrAnException()
    {
        for (int round = 0; round < 200; round++)
        {
            Register state = Register.Occupied(2400, [0, 1]);
            using var started = new CountdownEvent(3);
            void Read()
            {
                started.Signal();
                while (true)
                {
                    Assert.Equal(1, state.Amplitude([0, 1]));
                }
            }

            Task[] readers =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => Task.Factory.StartNew(Read, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)),
            ];
            started.Wait();
            state.Dispose();
            foreach (Task reader in readers)
            {
                await Assert.ThrowsAsync<ObjectDisposedException>(() => reader);
            }
        }
    }

    [Fact]
    public void AFewAmplitudesOnTheSlaterBackendNeedNoSector()
    {
        // A sector of this size would be refused.
        int[] low = [.. Enumerable.Range(0, 29)];
        using Register one = Register.Occupied(60, [40, .. low], Backend.Slater),
            two = Register.Superposition(60, [([.. low, 40], 0.6), ([.. low, 50], 0.8)], Backend.Slater);
        Close.To(-0.6, one.Overlap(two));

        // One that fits must not be built either: it would hold 155 million amplitudes.
        Close.To(1, Register.Superposition(30, [(low[..15], 0.6), (low[1..16], 0.8)], Backend.Slater).Norm());
    }

    [Fact]
    public void NonzeroAmplitudesAsksOnlyForWhatItReturns()
    {
        // A list of all 215 million would take over 15 GB. Pages that are never written take no memory.
        using Register state = Register.Occupied(1090, [0, 1, 2], Backend.Sector);
        Assert.Equal([0, 1, 2], Assert.Single(state.NonzeroAmplitudes()).Occupied);
    }

    [Fact]
    public void TheRuleOfAutoFollowsWhatIsKnown()
    {
        var point = new StateForecast { StartAmplitudes = 1 };
        Assert.Equal(Backend.Sector, point.AutoBackend(20, 3));
        Assert.Equal(Backend.Sparse, point.AutoBackend(2000, 6));
        Assert.Equal(Backend.Slater, new StateForecast { IsDeterminant = true }.AutoBackend(2000, 6));
        Assert.Equal(Backend.Slater, (point with { IsDeterminant = true, MostAmplitudes = 1e9 }).AutoBackend(2000, 6));
        Assert.Equal(Backend.Sector, (point with { MayStayLocalised = false, MostAmplitudes = 1e15 }).AutoBackend(2000, 6));
        Assert.Equal(16 * 1140, point.StateBytes(20, 3, Backend.Auto));
    }

    [Fact]
    public void AFusedGateWithSubnormalEntriesStaysUnitary()
    {
        Circuit circuit = new Circuit(2)
            .Add(Gate.H, 1)
            .Add(Gate.Givens(1e-313, 1), 0, 1)
            .Add(Gate.CNOT, 1, 0)
            .Add(Gate.RZ(3.141592654589793), 0);
        using Register state = Register.RandomSuperposition(2, 1, Backend.Dense);
        PlainState expected = new PlainState(state).Apply(circuit);
        state.Apply(circuit);
        Close.To(expected, state, 1e-14);
    }
}

namespace QlgGates.Tests.Algebra;

public class RunningSumTests
{
    [Fact]
    public void AChainOfSumsHasTheOrderAndRoundingOfCopies()
    {
        var random = new Random(1);
        List<(FermionOperator Chained, FermionOperator Copied)> history = [(FermionOperator.Zero, FermionOperator.Zero)];
        for (int i = 0; i < 1200; i++)
        {
            // Branching from an earlier sum must not disturb the later ones. Whole coefficients cancel, and come back.
            (FermionOperator chained, FermionOperator copied) = history[^(random.Next(30) == 0 ? Math.Min(5, history.Count) : 1)];
            FermionOperator few = FermionOperator.Sum(
                Enumerable
                    .Range(0, random.Next(4))
                    .Select(_ => random.Next(150))
                    .Select(mode => (mode % 3 == 0 ? random.Complexes(1)[0] : 1) * FermionOperator.Number(mode))
            );
            history.Add(
                random.Next(4) switch
                {
                    0 => (chained + few, FermionOperator.Sum([copied, few])),
                    1 => (few + chained, FermionOperator.Sum([few, copied])),
                    _ => (chained - few, FermionOperator.Sum([copied, -few])),
                }
            );
            Assert.Equal(history[^1].Copied.Coefficient("7^ 7"), history[^1].Chained.Coefficient("7^ 7"));
            if (random.Next(200) == 0)
            {
                Assert.Equal(copied.Terms.Count, chained.Terms.Count);
            }
        }

        Parallel.For(0, 2 * history.Count, i =>
            Assert.Equal(history[i / 2].Copied.ToString(), history[i / 2].Chained.ToString())
        );
    }

    [Fact]
    public void ALongChainDoesNotCopyAtEachLink()
    {
        const int Terms = 10_000;
        (FermionOperator fermions, PauliOperator qubits) = (FermionOperator.Zero, PauliOperator.Zero);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < Terms; i++)
        {
            fermions = i % 2 == 0 ? fermions - FermionOperator.Number(i) : FermionOperator.Number(i) + fermions;
            qubits += PauliOperator.Parse($"Z{i}");
        }

        Assert.Equal((Terms, Terms), (fermions.Terms.Count, qubits.Terms.Count));
        Assert.Equal(("1 [9999^ 9999]", "1 [Z9999]"), (fermions.Terms[0].ToString(), qubits.Terms[^1].ToString()));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000L * Terms);
    }

    [Fact]
    public void AnOverflowIsRaisedByTheSumThatCausesIt()
    {
        FermionOperator huge = 1e308 * FermionOperator.Number(0),
            many = FermionOperator.Sum(Enumerable.Range(1, 100).Select(FermionOperator.Number)) + huge;
        Refused.Naming("finite", () => _ = many + huge);
        Refused.Naming("finite", () => _ = huge + many);
        Assert.Equal(101, many.Terms.Count);
    }
}

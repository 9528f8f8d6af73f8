using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using static QlgGates.Algebra.FermionOperator;

namespace QlgGates.Tests.Algebra;

public class OperatorMatrixTests
{
    [Theory]
    [InlineData(BitOrder.ModeZeroLowest)]
    [InlineData(BitOrder.ModeZeroHighest)]
    public void FullMatricesAreTheKroneckerProducts(BitOrder order)
    {
        var random = new Random(1);
        for (int modes = 1; modes <= 5; modes++)
        {
            FermionOperator operation = random.Operator(modes, 60, longest: 6);
            Matrix<Complex> full = Kronecker.Of(operation, modes);
            int Index(int state) =>
                order == BitOrder.ModeZeroLowest
                    ? state
                    : Convert.ToInt32(string.Concat(state.ToString($"B{modes}", null).Reverse()), 2);
            Matrix<Complex> expected = full.MapIndexed((row, column, _) => full[Index(row), Index(column)], Zeros.Include);
            Close.To(expected, WellFormed(operation.ToMatrix(modes, order)), 0);
            Close.To(expected, WellFormed(operation.JordanWigner().ToMatrix(modes, order)));
        }
    }

    // The operator acts on five of the modes. Any other particle only gives a sign to the factors above it.
    [Theory]
    [InlineData(7, 0, 7)]
    [InlineData(25, 0, 3)]
    [InlineData(64, 0, 2)]
    [InlineData(64, 62, 64)]
    [InlineData(65, 63, 65)]
    [InlineData(90, 0, 2)]
    public void SectorMatricesAreKroneckerProductsAmongSpectators(int modes, int fewest, int most)
    {
        const int Active = 5;
        var random = new Random(modes);
        int[] active = [.. random.Modes(modes - 1, Active - 1).Order(), modes - 1];
        FermionOperator small = random.Operator(Active, 150, longest: 6),
            spread = small.Relabelled(active);
        Matrix<Complex> full = Kronecker.Of(small, Active);
        BigInteger Spread(int bits) =>
            active.Select((mode, i) => (BigInteger)((bits >> i) & 1) << mode).Aggregate(BigInteger.Add);
        BigInteger[] patterns = [.. Enumerable.Range(0, 1 << Active).Select(Spread)];
        BigInteger[][] sectors = [.. Enumerable.Range(fewest, most - fewest + 1).Select(n => States(modes, n).ToArray())];
        for (int before = fewest; before <= most; before++)
        {
            for (int after = fewest; after <= most; after++)
            {
                var expected = new List<(int, int, Complex)>();
                foreach ((int row, BigInteger state) in sectors[after - fewest].Index())
                {
                    BigInteger spectators = state & ~patterns[^1];
                    int image = Array.IndexOf(patterns, state ^ spectators),
                        odd = active
                            .Select((mode, i) => (int)(BigInteger.PopCount(spectators % (BigInteger.One << mode)) % 2) << i)
                            .Sum();
                    for (int source = 0; source < patterns.Length; source++)
                    {
                        if (int.PopCount(image) - int.PopCount(source) == after - before && full[image, source] != 0)
                        {
                            int column = Array.BinarySearch(sectors[before - fewest], spectators | patterns[source]);
                            bool negated = int.IsOddInteger(int.PopCount((image ^ source) & odd));
                            expected.Add((row, column, negated ? -full[image, source] : full[image, source]));
                        }
                    }
                }

                Matrix<Complex> actual = WellFormed(spread.ToSectorMatrix(modes, before, after));
                Assert.Equal(sectors[after - fewest].Length, actual.RowCount);
                Assert.Equal(sectors[before - fewest].Length, actual.ColumnCount);
                Assert.True(expected.SequenceEqual(actual.EnumerateIndexed(Zeros.AllowSkip)), $"From {before} to {after}.");
            }
        }
    }

    [Fact]
    public void EntriesThatCancelAreNotStored()
    {
        FermionOperator nothing = Parse("[0^ 1] + [1 0^]");
        Assert.Empty(Storage(nothing.ToMatrix(3)).Values);
        Assert.Empty(Storage(nothing.ToSectorMatrix(3, 2, 2)).Values);
        Assert.Empty(Storage(nothing.ToSectorMatrix(100, 2, 2)).Values);
        Assert.Equal([2, 2], Storage(PauliOperator.Parse("[X0 X1] + [Y0 Y1]").ToMatrix(2)).Values);
    }

    [Fact]
    public void TheVacuumAloneHasAMatrix()
    {
        Assert.Equal(3, Parse("3 []").ToMatrix(0)[0, 0]);
        Assert.Equal(3, Parse("3 [] + [7^ 7]").ToSectorMatrix(int.MaxValue, 0)[0, 0]);
    }

    [Theory]
    [InlineData(18, 9)]
    [InlineData(80, 3)]
    public void BuildingAllocatesLittleBeyondTheResult(int modes, int particles)
    {
        FermionOperator hops = Sum(Enumerable.Range(0, modes - 2).Select(mode => Create(mode) * Annihilate(mode + 2)));
        hops += hops.Adjoint();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Matrix<Complex> matrix = hops.ToSectorMatrix(modes, particles);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        // Each hop acts on the states that have its one mode filled and its other empty.
        long entries = hops.Terms.Count * (long)SectorBasis.Dimension(modes - 2, particles - 1);
        Assert.Equal(entries, Storage(matrix).ValueCount);
        Assert.InRange(allocated, 20 * entries, 24 * entries);
    }

    /// <summary>The dense indices of a sector, ascending.</summary>
    private static IEnumerable<BigInteger> States(int modes, int particles) =>
        particles == 0
            ? [0]
            : Enumerable
                .Range(particles - 1, modes - particles + 1)
                .SelectMany(top => States(top, particles - 1).Select(rest => rest | (BigInteger.One << top)));

    private static SparseCompressedRowMatrixStorage<Complex> Storage(Matrix<Complex> matrix) =>
        Assert.IsType<SparseCompressedRowMatrixStorage<Complex>>(matrix.Storage);

    /// <summary>Math.NET searches a row by bisection, so its columns must ascend.</summary>
    private static Matrix<Complex> WellFormed(Matrix<Complex> matrix)
    {
        (int, int)[] places = [.. matrix.EnumerateIndexed(Zeros.AllowSkip).Select(entry => (entry.Item1, entry.Item2))];
        Assert.True(places.SequenceEqual(places.Distinct().Order()));
        Assert.Equal(places.Length, Storage(matrix).Values.Count(value => value != 0));
        Assert.Equal(places.Length, Storage(matrix).Values.Length);
        return matrix;
    }
}

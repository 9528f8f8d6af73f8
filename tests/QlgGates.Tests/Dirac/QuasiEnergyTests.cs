using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Tests.Dirac;

public class QuasiEnergyTests
{
    private const double SolversAngle = 0.5772156649;

    [Fact]
    public void TwoLevelsOnEitherSideOfTheSolversAngleStayApart()
    {
        Gate shift = Gate.Number(-SolversAngle);
        Circuit step = new Circuit(2).Add(Gate.Tunneling(0.3), 0, 1).Add(shift, 0).Add(shift, 1);
        Close.To([SolversAngle - 0.3, SolversAngle + 0.3], QuasiEnergies.Of(step, 1));
    }

    [Fact]
    public void ClustersOfAnyWidthAreResolved()
    {
        var random = new Random(1);
        double[] offsets = [0, 1e-8, 1e-4, 0.3, Math.PI / 2, Math.PI];
        for (int trial = 0; trial < 150; trial++)
        {
            double centre = trial % 4 == 0 ? random.Angle() : SolversAngle,
                width = Math.Pow(10, -random.Next(1, 18));
            double[] levels =
            [
                .. Enumerable
                    .Range(0, random.Next(2, 13))
                    .Select(_ => Occupancy.Sign(random.Next()) * offsets[(trial + random.Next(2)) % 6])
                    .Select(offset => Math.IEEERemainder(centre + offset + (width * random.Angle()), Math.Tau)),
            ];
            Matrix<Complex> vectors = random.Unitary(levels.Length),
                turned = vectors.MapIndexed((_, level, entry) => entry * Complex.FromPolarCoordinates(1, -levels[level]));
            Close.To(levels.Order(), QuasiEnergies.Of(Circuit.OrbitalRotation(turned * vectors.ConjugateTranspose()), 1));
        }
    }

    [Fact]
    public void ASubnormalCouplingChangesNoLevel()
    {
        Circuit step = new Circuit(3).Add(Gate.Tunneling(0.3), 0, 2).Add(Gate.Tunneling(1e-320), 1, 2).Add(Gate.Number(1), 1);
        Close.To([-1, -0.3, 0.3], QuasiEnergies.Of(step, 1));
    }
}

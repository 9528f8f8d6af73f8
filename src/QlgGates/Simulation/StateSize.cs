using MathNet.Numerics;
using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Simulation;

/// <summary>Sizes of states, as doubles so that they cannot overflow, and the refusal of those too large.</summary>
internal static class StateSize
{
    public static double Dimension(int modes, int particles) =>
        SectorBasis.Count(modes, particles) is < long.MaxValue and var exact
            ? exact
            : Math.Exp(SpecialFunctions.BinomialLn(modes, particles));

    public static double Dimension(int modes, int[] particleNumbers) =>
        particleNumbers.Sum(particles => Dimension(modes, particles));

    public static bool Fits(double amplitudes) => MemoryBudget.Fits(amplitudes * AmplitudeBuffer.BytesPerAmplitude);

    public static void Require(double amplitudes, FormattableString state, string advice = "") =>
        MemoryBudget.Require(
            amplitudes * AmplitudeBuffer.BytesPerAmplitude,
            amplitudes < long.MaxValue
                ? Guard.Text($"{state} has {amplitudes:N0} amplitudes and")
                : Guard.Text($"{state} has a dimension that overflows 64 bits, and"),
            advice
        );

    /// <summary>Checks an array that will be handed to the user, and returns its length.</summary>
    public static int ArrayLength(double length, FormattableString array, int bytesEach = AmplitudeBuffer.BytesPerAmplitude)
    {
        MemoryBudget.Require(length * bytesEach, Guard.Text(array));
        return length <= Array.MaxLength
            ? (int)length
            : throw new InsufficientMemoryException(
                Guard.Text($"{array} needs {length:N0} entries, but an array holds at most {Array.MaxLength:N0}.")
            );
    }
}

using QlgGates.Simulation.Engines;

namespace QlgGates.Simulation;

/// <summary>
/// What is known of a state before it is made, from which <see cref="Backend.Auto"/> chooses. A register knows only its
/// start. A program that also knows the circuit can say more. It is immutable, so threads may share it.
/// </summary>
public sealed record StateForecast
{
    /// <summary>At most how many amplitudes are nonzero at the start. The default is all.</summary>
    public double StartAmplitudes { get; init; } = double.PositiveInfinity;

    /// <summary>At most how many will ever be nonzero, if that is known.</summary>
    public double? MostAmplitudes { get; init; }

    /// <summary>
    /// Whether the state may stay far below <see cref="MostAmplitudes"/>, as between mirrors. The default is true.
    /// </summary>
    public bool MayStayLocalised { get; init; } = true;

    /// <summary>Whether the state is a Slater determinant, with no interaction known to come.</summary>
    public bool IsDeterminant { get; init; }

    /// <summary>The memory that the program needs beside the state.</summary>
    public double OtherBytes { get; init; }

    /// <summary>The backend that <see cref="Backend.Auto"/> comes to with the memory that is available now.</summary>
    public Backend AutoBackend(int modes, int particles) => Space(modes, particles).AutoBackend(this);

    /// <summary>At most how many bytes the state takes on a backend, without <see cref="OtherBytes"/>.</summary>
    /// <remarks>A sparse state takes up to three times that while a circuit runs.</remarks>
    public double StateBytes(int modes, int particles, Backend backend) =>
        (
            Space(modes, particles) with
            {
                Backend = Guard.Defined(backend) == Backend.Auto ? AutoBackend(modes, particles) : backend,
            }
        ).Bytes(MostAmplitudes ?? double.PositiveInfinity);

    private static StateSpace Space(int modes, int particles) =>
        new(Guard.AtLeast(modes, 0), [Guard.Between(particles, 0, modes)], Backend.Auto);
}

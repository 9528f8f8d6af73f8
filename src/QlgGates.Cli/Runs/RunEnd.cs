namespace QlgGates.Cli.Runs;

/// <summary>What a report needs to know of the last state, which is gone by then.</summary>
internal sealed record RunEnd(int Ranks, IReadOnlyList<int> ParticleNumbers, long StoredAmplitudes, double Norm, PairMaps? Pairs);

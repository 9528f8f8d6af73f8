namespace QlgGates.Kernels;

/// <summary>How a state takes each kind of pass that needs no window: in one process, or spread over several.</summary>
internal sealed record LayerKernels<TState>(
    Func<SectorGate.Pair, Action<TState>> Gate,
    Func<NeighbourLayer, Action<TState>> Sweep,
    Func<Wavefront, Action<TState>> Wavefront,
    Func<SectorWideGate, Action<TState>> Wide
);

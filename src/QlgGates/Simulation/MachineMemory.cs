using QlgGates.Machine;

namespace QlgGates.Simulation;

/// <summary>The memory against which registers are checked before they are allocated.</summary>
/// <remarks>Any number of threads may call it at once.</remarks>
public static class MachineMemory
{
    /// <summary>
    /// The bytes that a new register may take: what the system has free, within the limit of a container or of the runtime.
    /// </summary>
    public static long AvailableBytes => MemoryBudget.Available;
}

using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>An engine that stores every amplitude of a few spaces, on which a <see cref="CompiledOperator"/> can act.</summary>
internal interface IOperandEngine
{
    Operand[] Operands { get; }
}

/// <summary>The amplitudes of one space, from position <paramref name="Start"/> on. Only MPI holds less than all.</summary>
internal readonly unsafe record struct Operand(OperandSpace Space, AmplitudeBuffer Buffer, long Start = 0)
{
    /// <summary>The address that position 0 has, or would have.</summary>
    public Complex* Origin => Buffer.Data - Start;

    public long End => Start + Buffer.Length;
}

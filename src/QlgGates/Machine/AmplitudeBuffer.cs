using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;

namespace QlgGates.Machine;

/// <summary>Zeroed amplitudes in native memory, aligned to a cache line and indexed with 64 bits.</summary>
internal sealed unsafe class AmplitudeBuffer : IDisposable
{
    public const int BytesPerAmplitude = 16;

    private readonly long _bytes;
    private void* _allocation;

    /// <summary>The caller has checked the size with <see cref="MemoryBudget"/>.</summary>
    public AmplitudeBuffer(long length)
    {
        long bytes = length * BytesPerAmplitude,
            alignment = bytes >= 2 * HugePages.Bytes ? HugePages.Bytes : 64;

        // Large zeroed allocations come as untouched pages, which cost nothing until they are written.
        _allocation = NativeMemory.AllocZeroed((nuint)(bytes + alignment));
        Data = (Complex*)(((long)_allocation + alignment - 1) & -alignment);
        (Length, _bytes) = (length, bytes + alignment);
        MemoryBudget.Reserve(_bytes);
        GC.AddMemoryPressure(_bytes);
        HugePages.Advise(Data, bytes);
    }

    ~AmplitudeBuffer() => Free();

    public Complex* Data { get; }

    public long Length { get; }

    public ref Complex this[long index] => ref Slice(index, 1)[0];

    public Span<Complex> Slice(long start, int count) =>
        start >= 0 && start + count <= Length
            ? new Span<Complex>(Data + start, count)
            : throw Guard.OutOfRange(nameof(start), $"{count} amplitudes from {start} do not lie within {Length}.");

    public double SquaredNorm() =>
        Workers
            .SumGrains(Length, (start, count) =>
                TensorPrimitives.SumOfSquares<double>(Slice(start, count).Cast<Complex, double>())
            )
            .Real;

    /// <summary>⟨this|ket⟩.</summary>
    public Complex Overlap(AmplitudeBuffer ket) =>
        Workers.SumGrains(Length, (start, count) => VectorLoops.Overlap(Slice(start, count), ket.Slice(start, count)));

    public void Scale(Complex factor) =>
        Workers.ForGrains(Length, (start, count) => VectorLoops.Combine(Slice(start, count), factor, Slice(start, count)));

    public void CopyTo(AmplitudeBuffer target) =>
        Workers.ForGrains(Length, (start, count) => Slice(start, count).CopyTo(target.Slice(start, count)));

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private void Free()
    {
        if (_allocation != null)
        {
            NativeMemory.Free(_allocation);
            _allocation = null;
            MemoryBudget.Reserve(-_bytes);
            GC.RemoveMemoryPressure(_bytes);
        }
    }
}

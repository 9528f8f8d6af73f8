using System.Buffers.Binary;

namespace QlgGates.Formats;

/// <summary>The two checksums of the HDF5 format. Each is stored in the last four bytes of what it covers.</summary>
internal static class HdfChecksums
{
    public static bool IsSoundHeader(ReadOnlySpan<byte> header) =>
        header.Length >= 4 && Lookup3(header[..^4]) == BinaryPrimitives.ReadUInt32LittleEndian(header[^4..]);

    /// <summary>Fletcher's two sums of big-endian words, in which 65,535 and 0 are the same.</summary>
    public static bool IsSoundChunk(ReadOnlySpan<byte> chunk)
    {
        const uint Modulus = ushort.MaxValue;
        if (chunk.Length < 4)
        {
            return false;
        }

        ReadOnlySpan<byte> data = chunk[..^4];
        (ulong words, ulong sums) = (0, 0);
        for (int i = 0; i < data.Length; i += 2)
        {
            words += (uint)((data[i] << 8) | (i + 1 < data.Length ? data[i + 1] : 0));
            sums += words;
            if ((i & ushort.MaxValue) == 0)
            {
                (words, sums) = (words % Modulus, sums % Modulus);
            }
        }

        uint stored = BinaryPrimitives.ReadUInt32LittleEndian(chunk[^4..]);
        return words % Modulus == (ushort)stored % Modulus && sums % Modulus == (stored >> 16) % Modulus;
    }

    /// <summary>Bob Jenkins's lookup3 hash (2006).</summary>
    private static uint Lookup3(ReadOnlySpan<byte> data)
    {
        ReadOnlySpan<int> mixing = [4, 6, 8, 16, 19, 4],
            closing = [14, 11, 25, 16, 4, 14, 24];
        uint seed = 0xDEADBEEF + (uint)data.Length;
        Span<uint> words = [seed, seed, seed];
        for (int start = 0; start < data.Length; start += 12)
        {
            for (int i = 0; i < 12 && start + i < data.Length; i++)
            {
                words[i / 4] += (uint)data[start + i] << (8 * (i % 4));
            }

            for (int round = 0; round < mixing.Length && start + 12 < data.Length; round++)
            {
                ref uint previous = ref words[(round + 2) % 3];
                words[round % 3] = (words[round % 3] - previous) ^ uint.RotateLeft(previous, mixing[round]);
                previous += words[(round + 1) % 3];
            }
        }

        for (int round = 0; round < closing.Length; round++)
        {
            uint previous = words[(round + 1) % 3];
            words[(round + 2) % 3] = (words[(round + 2) % 3] ^ previous) - uint.RotateLeft(previous, closing[round]);
        }

        return words[2];
    }
}

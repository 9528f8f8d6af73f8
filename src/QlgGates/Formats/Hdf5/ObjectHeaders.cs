using System.Buffers.Binary;

namespace QlgGates.Formats;

/// <summary>
/// Checks the checksum that ends each version 2 object header of an HDF5 file. The reader skips it, and one flipped
/// bit there can send it round a loop of links.
/// </summary>
internal static class ObjectHeaders
{
    private const int Longest = 16 << 20;

    /// <summary>False if a header starts at the stream's position and is damaged. The position is kept.</summary>
    public static bool IsSound(Stream file)
    {
        long start = file.Position;
        Span<byte> prefix = stackalloc byte[34];
        prefix.Clear();
        file.ReadAtLeast(prefix, prefix.Length, throwOnEndOfStream: false);
        file.Position = start;
        if (!prefix.StartsWith("OHDR\x02"u8))
        {
            return true;
        }

        // The flags say whether times and attribute limits come first, and how many bytes give the size.
        int flags = prefix[5],
            sizeAt = 6 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0),
            sizeBytes = 1 << (flags & 3);
        ulong size = BinaryPrimitives.ReadUInt64LittleEndian(prefix[sizeAt..]) & (ulong.MaxValue >> (64 - (8 * sizeBytes)));
        byte[] header = new byte[sizeAt + sizeBytes + (int)Math.Min(size, Longest) + 4];
        int read = file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        file.Position = start;
        return read == header.Length
            && Lookup3(header.AsSpan(..^4)) == BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(^4..));
    }

    /// <summary>Bob Jenkins's lookup3 hash (2006), which the HDF5 format prescribes.</summary>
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

using System.IO.Compression;
using QlgGates.Machine;
using QlgGates.Simulation;

namespace QlgGates.Formats;

/// <summary>The filters of a dataset's chunks: gzip, shuffle and fletcher32, in any order.</summary>
internal sealed class HdfFilters
{
    private const int Gzip = 1;
    private const int Shuffle = 2;
    private const int Fletcher32 = 3;

    private readonly List<int> _filters = [];
    private readonly string _path;
    private readonly int _elementSize;

    public HdfFilters(HdfFields? message, string path, int elementSize)
    {
        (_path, _elementSize) = (path, elementSize);
        if (message is null)
        {
            return;
        }

        (bool isOld, int count) = (message.Byte() == 1, message.Byte());
        for (message.Skip(isOld ? 6 : 0); _filters.Count < count;)
        {
            int id = message.Short(),
                nameSize = isOld || id > byte.MaxValue ? message.Short() : 0,
                values = message.Skip(2).Short();
            string name = message.Text(nameSize);
            message.Skip(4 * (values + (isOld ? values % 2 : 0)));
            _filters.Add(id is Gzip or Shuffle or Fletcher32 ? id : throw Unknown(id, name));
        }
    }

    public bool IsEmpty => _filters.Count == 0;

    /// <summary>A chunk's plain bytes. They are streamed, unless a filter needs the whole chunk at once.</summary>
    /// <returns>A stream to be disposed, or null if the file's own stream is already at the plain bytes.</returns>
    public Stream? Open(Stream file, HdfChunk chunk, long plainSize)
    {
        int[] applied = [.. _filters.Where((_, place) => ((chunk.SkippedFilters >> place) & 1) == 0)];
        if (applied is [] or [Gzip])
        {
            return applied is [] ? null : new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true);
        }

        double longest = Math.Max(chunk.Size, plainSize + (4.0 * applied.Length));
        int room = StateSize.ArrayLength(longest, $"A chunk of {_path}", bytesEach: 1);
        MemoryBudget.Require(3.0 * room, $"Unpacking a chunk of {_path}");
        ArraySegment<byte> bytes = new byte[chunk.Size];
        file.ReadExactly(bytes);
        foreach (int filter in Enumerable.Reverse(applied))
        {
            bytes = filter switch
            {
                Gzip => Inflated(bytes, room),
                Shuffle => Unshuffled(bytes),
                _ => HdfChecksums.IsSoundChunk(bytes)
                    ? bytes[..^4]
                    : throw HdfFile.Damaged($"a chunk of {_path} fails its fletcher32 checksum"),
            };
        }

        return AsStream(bytes);
    }

    /// <summary>Reads until the buffer is full or the chunk ends, and gives the number of bytes.</summary>
    public int Read(Stream chunk, Span<byte> buffer)
    {
        try
        {
            return chunk.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (Exception failure)
            when (failure is InvalidDataException || failure.Source == typeof(ZLibStream).Assembly.GetName().Name)
        {
            throw HdfFile.Damaged($"a chunk of {_path} is no valid gzip data");
        }
    }

    private static MemoryStream AsStream(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count);

    private InvalidDataException Unknown(int id, string stored)
    {
        string name = id switch
        {
            4 => "szip",
            5 => "nbit",
            6 => "scaleoffset",
            _ => stored,
        };
        return HdfFile.Unsupported(
            $"has {_path} packed with the filter '{name}' ({id})",
            "It reads gzip, shuffle and fletcher32."
        );
    }

    private ArraySegment<byte> Inflated(ArraySegment<byte> packed, int room)
    {
        using var stream = new ZLibStream(AsStream(packed), CompressionMode.Decompress);
        byte[] plain = new byte[room];
        return new(plain, 0, Read(stream, plain));
    }

    /// <summary>Shuffling puts the first bytes of all elements first, and so on. Bytes beyond whole elements stay.</summary>
    private byte[] Unshuffled(ReadOnlySpan<byte> shuffled)
    {
        byte[] plain = shuffled.ToArray();
        for (int i = 0, count = plain.Length / _elementSize; i < count; i++)
        {
            for (int place = 0; place < _elementSize; place++)
            {
                plain[(i * _elementSize) + place] = shuffled[(place * count) + i];
            }
        }

        return plain;
    }
}

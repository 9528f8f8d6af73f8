namespace QlgGates.Formats;

/// <summary>The links or attributes of an object that has too many for its header. They lie in a fractal heap.</summary>
internal sealed class HdfDenseStorage
{
    private readonly HdfFile _file;
    private readonly int _width;
    private readonly long _firstBlockSize;
    private readonly long _largestDirectBlock;
    private readonly int _offsetSize;
    private readonly long _root;
    private readonly bool _isRootDirect;

    private HdfDenseStorage(HdfFile file, long address)
    {
        _file = file;
        if (file.Read(address, 9, "FRHP").Skip(3).Short() != 0)
        {
            throw HdfFile.Unsupported($"has a group whose names are compressed");
        }

        int statistics = 14 + (10 * file.LengthSize) + (2 * file.AddressSize);
        HdfFields header = file.ReadChecked(address, statistics + 8 + (2 * file.LengthSize) + file.AddressSize).Skip(statistics);
        (_width, _firstBlockSize, _largestDirectBlock) = (header.Short(), header.Length(), header.Length());
        (_offsetSize, _root, _isRootDirect) = ((header.Short() + 7) / 8, header.Skip(2).Address(), header.Short() == 0);
        HdfFile.Require(_width > 0 && _firstBlockSize > 0 && _firstBlockSize <= _largestDirectBlock, "a heap has no valid shape");
    }

    public static IEnumerable<HdfFields> Links(HdfObject group) =>
        Messages(group.Find(HdfMessage.LinkInfo), orderSize: 8, record => record.Skip(4));

    public static IEnumerable<HdfFields> Attributes(HdfObject owner) =>
        Messages(owner.Find(HdfMessage.AttributeInfo), orderSize: 2, record =>
            (record.Copy().Skip(8).Byte() & 2) == 0 ? record.Part(8) : throw HdfObject.SharedTable()
        );

    /// <summary>
    /// A message of several kilobytes lies outside the heap's blocks. It is none that a state needs, and is left out.
    /// </summary>
    private static IEnumerable<HdfFields> Messages(HdfFields? info, int orderSize, Func<HdfFields, HdfFields> idOf)
    {
        long address = info?.Skip((info.Skip(1).Byte() & 1) * orderSize).Address() ?? HdfFields.Nowhere;
        if (address == HdfFields.Nowhere)
        {
            return [];
        }

        var heap = new HdfDenseStorage(info!.File, address);
        return HdfTrees.Records(info.File, info.Address()).Select(idOf).Where(id => id.Byte() == 0).Select(heap.Read);
    }

    /// <summary>Blocks lie in rows, whose size doubles from the third on. A large block is a table of the same kind.</summary>
    private HdfFields Read(HdfFields id)
    {
        (long offset, long block) = (id.Whole(_offsetSize), _root);
        for (bool isDirect = _isRootDirect; !isDirect;)
        {
            (long size, long row) = (_firstBlockSize, 0);
            for (; offset / size >= _width; size *= row++ == 0 ? 1 : 2)
            {
                offset -= size * _width;
            }

            long entry = block + 5 + _offsetSize + (_file.AddressSize * (1 + (row * _width) + (offset / size)));
            (block, offset, isDirect) = (
                _file.Read(entry, _file.AddressSize).Address(),
                offset % size,
                size <= _largestDirectBlock
            );
        }

        return _file.Read(block + offset, id.Whole(id.Remaining));
    }
}

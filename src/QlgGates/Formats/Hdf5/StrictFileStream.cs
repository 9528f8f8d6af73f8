namespace QlgGates.Formats;

/// <summary>
/// A file that throws when it is read at its end or at a damaged object header, where the HDF5 reader could go on for ever.
/// It is no <see cref="FileStream"/>, because the reader would go round that to its handle.
/// </summary>
internal sealed class StrictFileStream(string path) : Stream
{
    private readonly FileStream _file = File.OpenRead(path);

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => _file.Length;

    public override long Position
    {
        get => _file.Position;
        set => Seek(value, SeekOrigin.Begin);
    }

    public override int Read(Span<byte> buffer) =>
        _file.Read(buffer) is var read && (read > 0 || buffer.IsEmpty)
            ? read
            : throw new InvalidDataException("is damaged: its structure points past its end.");

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin)
    {
        long position = _file.Seek(offset, origin);
        return ObjectHeaders.IsSound(_file)
            ? position
            : throw new InvalidDataException("is altered or damaged: a header's checksum does not match.");
    }

    public override void Flush() => _file.Flush();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        base.Dispose(disposing);
    }
}

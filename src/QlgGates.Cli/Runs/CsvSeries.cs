using System.Security.Cryptography;
using System.Text;
using QlgGates.Formats;

namespace QlgGates.Cli.Runs;

/// <summary>A CSV file that grows with a run. It has another name until the run is complete.</summary>
internal sealed class CsvSeries : IDisposable
{
    private readonly string _path;
    private readonly FileStream _file;
    private readonly StreamWriter _writer;
    private readonly IncrementalHash _digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private long _digested;

    /// <summary>Starts the file, or takes it up again after its first <paramref name="keptRows"/> rows.</summary>
    /// <exception cref="InvalidDataException">It has fewer.</exception>
    public CsvSeries(string path, string header, long keptRows)
    {
        string partial = (_path = path) + AtomicFile.PartialSuffix;
        if (File.Exists(path))
        {
            // The run was stopped while it wrote its reports.
            File.Move(path, partial, overwrite: true);
        }

        _file = new FileStream(partial, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        long length = keptRows == 0 ? 0 : LengthOfLines(keptRows + 1);
        if (length < 0)
        {
            Dispose();
            throw new InvalidDataException(
                $"{partial} is missing or shorter than the checkpoint: it should have {keptRows:N0} rows."
            );
        }

        _file.SetLength(length);
        _file.Position = length;
        _writer = new StreamWriter(_file, new UTF8Encoding(false), 1 << 16);
        _writer.Write(keptRows == 0 ? header + "\n" : "");
    }

    /// <summary>The rows of a complete file, one at a time in one array. An empty cell is NaN.</summary>
    public static IEnumerable<double[]> Read(string path, int columns)
    {
        double[] row = new double[columns];
        foreach (string line in File.ReadLines(path).Skip(1))
        {
            int column = 0;
            foreach (Range cell in line.AsSpan().Split(','))
            {
                row[column++] = double.TryParse(line.AsSpan(cell), provider: null, out double value) ? value : double.NaN;
            }

            yield return row;
        }
    }

    /// <summary>Writes the numbers in their shortest form that reads back exactly, and NaN as an empty cell.</summary>
    public void Add(params ReadOnlySpan<double> row)
    {
        Span<char> text = stackalloc char[32];
        for (int i = 0; i < row.Length; i++)
        {
            _writer.Write(!double.IsNaN(row[i]) && row[i].TryFormat(text, out int length, provider: null) ? text[..length] : []);
            _writer.Write(i + 1 < row.Length ? ',' : '\n');
        }
    }

    public void FlushToDisk()
    {
        _writer.Flush();
        Disk.Flush(_file);
    }

    /// <summary>The SHA-256 of what has been flushed. Each byte is read back once.</summary>
    public byte[] Digest()
    {
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = RandomAccess.Read(_file.SafeFileHandle, buffer, _digested)) > 0; _digested += read)
        {
            _digest.AppendData(buffer, 0, read);
        }

        return _digest.GetCurrentHash();
    }

    public void Complete()
    {
        FlushToDisk();
        Dispose();
        AtomicFile.Rename(_path + AtomicFile.PartialSuffix, _path);
    }

    /// <summary>Rows that were not flushed come after the last checkpoint, so they are let go.</summary>
    public void Dispose()
    {
        _file.Dispose();
        _digest.Dispose();
    }

    private long LengthOfLines(long lines)
    {
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = _file.Read(buffer)) > 0;)
        {
            for (int i = 0; i < read; i++)
            {
                if (buffer[i] == '\n' && --lines == 0)
                {
                    return _file.Position - read + i + 1;
                }
            }
        }

        return -1;
    }
}

using System.Runtime.InteropServices;
using System.Security.Cryptography;
using CommunityToolkit.HighPerformance.Buffers;
using QlgGates.Simulation;
using QlgGates.Simulation.Engines;

namespace QlgGates.Formats;

/// <summary>
/// Reads a state file's amplitudes into an engine. The checksum is of the values, as complex128 and int32, so it does not
/// depend on how the file stores them.
/// </summary>
internal sealed class StateReader(StateContents file) : IDisposable
{
    /// <summary>It is null for a file from another program.</summary>
    private readonly IncrementalHash? _checksum = file.Checksum is null ? null : file.Header.StartChecksum();

    private delegate void AmplitudeReader(long start, ReadOnlySpan<Complex> amplitudes);

    private int Modes => file.Header.Modes;

    public void Dispose() => _checksum?.Dispose();

    public Engine Read(Backend wanted)
    {
        int[] numbers = file.Sectors();
        if (!file.HasGroups && file.Header.Backend is Backend.Dense or Backend.Sector)
        {
            var space = new StateSpace(Modes, numbers, wanted == Backend.Auto ? file.Header.Backend : wanted);
            return space.Create(space.Dimension, engine => Fill(engine, numbers));
        }

        ReadSectors(numbers, null);
        Engine stored =
            file.HasGroups ? ReadGrouped()
            : file.Header.Backend == Backend.Sparse ? ReadSparse()
            : ReadSlater();
        if (wanted == Backend.Auto || (wanted == stored.Backend && !file.HasGroups))
        {
            return stored;
        }

        using (stored)
        {
            return StateSpace.Convert(stored, wanted);
        }
    }

    private void RequireChecksum() =>
        HdfFile.Require(
            _checksum is null || StateHeader.Finish(_checksum) == file.Checksum,
            "its checksum does not match its contents"
        );

    /// <summary>A fault that only one process meets must stop them all, or the others would wait for it.</summary>
    private void Fill(AmplitudeEngine engine, int[] numbers)
    {
        try
        {
            ReadSectors(numbers, engine);
            if (engine.IsRoot)
            {
                RequireChecksum();
            }
        }
        catch
        {
            engine.Everywhere(false);
            throw;
        }

        if (!engine.Everywhere(true))
        {
            // Reading the others' parts too gives this process the true cause.
            using var whole = new StateReader(file);
            whole.ReadSectors(numbers, null);
            whole.RequireChecksum();
            throw new IOException("Another process of the job could not read the state file.");
        }
    }

    /// <summary>Each process reads the part it holds. The root reads everything if there is a checksum.</summary>
    private void ReadSectors(int[] numbers, AmplitudeEngine? target)
    {
        foreach (int particles in numbers)
        {
            HdfDataset sector = file.Dataset($"sectors/{particles}");
            (long first, long end) = target?.Owned(particles) ?? (0, 0);
            bool readsAll = target is null || (target.IsRoot && _checksum is not null);
            ReadPieces(sector, readsAll ? 0 : first, readsAll ? sector.Length : end, (start, piece) =>
            {
                int owned = (int)Math.Clamp(end - start, 0, piece.Length);
                if (owned > 0)
                {
                    target!.Write(particles, start, piece[..owned]);
                }
            });
        }
    }

    private SparseEngine ReadSparse()
    {
        int[] numbers = file.ParticleNumbers("sparse_amplitudes");
        Complex[][] amplitudes = [.. numbers.Select(particles => ReadComplexes(file.Dataset($"sparse_amplitudes/{particles}")))];
        int[][] modes = [.. numbers.Select(particles => particles == 0 ? [] : ReadIntegers($"sparse_modes/{particles}"))];
        RequireChecksum();

        var state = new SparseEngine(Modes);
        foreach ((int particles, Complex[] values, int[] keys) in numbers.Zip(amplitudes, modes))
        {
            HdfFile.Require(keys.Length == (long)values.Length * particles, $"sparse_modes/{particles} has the wrong length");
            for (int i = 0; i < values.Length; i++)
            {
                ReadOnlySpan<int> occupied = keys.AsSpan(i * particles, particles);
                for (int j = 0; j < particles; j++)
                {
                    HdfFile.Require(
                        occupied[j] > (j == 0 ? -1 : occupied[j - 1]) && occupied[j] < Modes,
                        "its sparse modes are out of order or out of range"
                    );
                }

                state.Add(occupied, values[i]);
            }
        }

        return state;
    }

    private Engine ReadGrouped()
    {
        GroupLayout layout = file.Groups(ReadIntegers("groups/layout"), ReadIntegers("groups/modes"));
        return StateSpace
            .Of(layout)
            .Create(layout.Dimension, engine =>
            {
                ReadPieces(file.Dataset("groups/amplitudes"), 0, engine.Size, (start, piece) =>
                    piece.CopyTo(engine.GroupBlock!.Slice(start, piece.Length))
                );
                RequireChecksum();
            });
    }

    private SlaterEngine ReadSlater()
    {
        Complex[] factor = ReadComplexes(file.Dataset("slater/factor")),
            orbitals = file.Find("slater/orbitals") is { } dataset ? ReadComplexes(dataset) : [];
        RequireChecksum();
        HdfFile.Require(factor.Length == 1 && orbitals.Length % Math.Max(1, Modes) == 0, "its orbitals have the wrong length");
        return new SlaterEngine(Modes, [.. orbitals.Chunk(Math.Max(1, Modes))], factor[0]);
    }

    private int[] ReadIntegers(string path)
    {
        int[] all = file.Integers(path);
        StateHeader.AddLine(_checksum!, path);
        for (Span<int> rest = all; !rest.IsEmpty; rest = rest[Math.Min(rest.Length, StateHeader.Piece)..])
        {
            _checksum!.AppendData(MemoryMarshal.AsBytes(rest[..Math.Min(rest.Length, StateHeader.Piece)]));
        }

        return all;
    }

    private Complex[] ReadComplexes(HdfDataset dataset)
    {
        var all = new Complex[StateSize.ArrayLength(dataset.Length, $"The dataset {dataset.Path}")];
        ReadPieces(dataset, 0, all.Length, (start, piece) => piece.CopyTo(all.AsSpan((int)start)));
        return all;
    }

    private void ReadPieces(HdfDataset dataset, long from, long to, AmplitudeReader use)
    {
        if (_checksum is not null)
        {
            StateHeader.AddLine(_checksum, dataset.Path);
        }

        dataset.Read(from, to, (start, elements) =>
        {
            using SpanOwner<Complex> room = SpanOwner<Complex>.Allocate(elements.Length / dataset.Type.Size);
            Span<Complex> piece = room.Span;
            dataset.Type.ToComplexes(elements, piece);
            _checksum?.AppendData(MemoryMarshal.AsBytes(piece));
            for (int i = 0; _checksum is null && i < piece.Length; i++)
            {
                if (!Complex.IsFinite(piece[i]))
                {
                    double part = double.IsFinite(piece[i].Real) ? piece[i].Imaginary : piece[i].Real;
                    throw file.Refusal($"amplitudes must be finite, but {dataset.Path} has {part} at position {start + i}");
                }
            }

            use(start, piece);
        });
    }
}

using System.Security.Cryptography;
using QlgGates.Cli.Scenarios;
using QlgGates.Formats;

namespace QlgGates.Cli.Runs;

/// <summary>The tables of a run.</summary>
internal sealed class Recorder : IDisposable
{
    public static readonly string[] DifferenceColumns =
    [
        ObservableColumns.Step,
        "max_occupation_difference",
        "fidelity",
        "double_occupancy",
        "double_occupancy_determinant",
        "double_occupancy_distinguishable",
        "last_natural_occupation",
    ];

    private readonly SiteTable[] _tables;

    /// <summary>One for each of the tables, and then the differences of a comparison.</summary>
    private readonly List<Series> _files = [];
    private readonly CsvSeries _observables;
    private readonly bool _rebuildsObservables;

    /// <summary>Opens the files after the first <paramref name="keptRecords"/> recorded steps.</summary>
    public Recorder(Scenario scenario, RunOrder order, ResultFolder folder, long keptRecords)
    {
        (_tables, _rebuildsObservables) = (SiteTable.Of(scenario, order.Compare), !order.BeganWithObservables);
        try
        {
            _observables = new CsvSeries(
                folder[ResultFolder.Observables],
                ObservableColumns.Of(scenario, order.Compare),
                _rebuildsObservables ? 0 : keptRecords
            );
            if (_rebuildsObservables && keptRecords > 0 && folder.Has(_tables[0].FileName(asHdf5: false)))
            {
                var measurements = new Measurements(scenario, warn: _ => { });
                foreach ((int step, double[] occupations) in _tables[0].Read(folder, asHdf5: false).Take((int)keptRecords))
                {
                    _observables.Add(measurements.OfOccupations(step, occupations));
                }
            }

            Array.ForEach(_tables, table => _files.Add(table.Open(folder, order.AsHdf5, keptRecords)));
            if (order.Compare)
            {
                _files.Add(new CsvSeries(folder[ResultFolder.Differences], DifferenceColumns, keptRecords));
            }

            // The tables' names must outlast a loss of power if a checkpoint does.
            Disk.FlushFolder(folder.Path);
        }
        catch (InvalidDataException tooShort)
        {
            Dispose();
            throw folder.CannotResume(tooShort.Message);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private Series[] All => [.. _files, _observables];

    public void Add(Reading? reading)
    {
        if (reading is null)
        {
            return;
        }

        for (int i = 0; i < _tables.Length; i++)
        {
            _tables[i].Add(_files[i], reading.Step, reading.Records[_tables[i].Name]);
        }

        if (reading.Differences is { } differences)
        {
            ((CsvSeries)_files[^1]).Add(differences);
        }

        _observables.Add(reading.Observables);
    }

    public void FlushToDisk() => Array.ForEach(All, file => file.Growing.FlushToDisk());

    /// <summary>Stands for all the rows that have been kept or flushed.</summary>
    public string Digest() =>
        Convert.ToHexStringLower(
            SHA256.HashData([.. (_rebuildsObservables ? All[..^1] : All).SelectMany(file => file.Growing.Digest())])
        );

    public void Complete() => Array.ForEach(All, file => file.Complete());

    public void Dispose()
    {
        _files.ForEach(file => file.Dispose());
        _observables?.Dispose();
    }
}

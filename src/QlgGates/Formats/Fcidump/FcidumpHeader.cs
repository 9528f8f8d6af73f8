using System.Text.RegularExpressions;

namespace QlgGates.Formats;

/// <summary>What the namelist at the top of an FCIDUMP file says.</summary>
internal sealed partial record FcidumpHeader(
    int Orbitals,
    int Up,
    int Down,
    int[] OrbitalSymmetries,
    int Symmetry,
    bool IsUnrestricted
)
{
    public const int MostOrbitals = 100_000;

    private static readonly string[] Known = ["NORB", "NELEC", "MS2", "ORBSYM", "ISYM", "IUHF", "UHF", "TREL", "IGENERAL"];

    /// <summary>The header, and the offset at which the integrals start.</summary>
    public static (FcidumpHeader Header, int End) Read(FortranText source)
    {
        (Dictionary<string, Setting> settings, int end) = Namelist(source);
        Word Single(Setting setting) =>
            setting.Values is [var only]
                ? only
                : throw source.Fault(setting.Key.Offset, $"{setting.Key} takes one value, but has {setting.Values.Count}.");
        int? Number(string key) => settings.TryGetValue(key, out Setting? given) ? source.Integer(Single(given), key) : null;
        bool? Flag(string key) => settings.TryGetValue(key, out Setting? given) ? source.Logical(Single(given), key) : null;
        void Require(bool condition, string key, FormattableString cause)
        {
            if (!condition)
            {
                throw source.Fault(settings.GetValueOrDefault(key)?.Key.Offset ?? end - 1, cause);
            }
        }

        int Needed(string key) => Number(key) ?? throw source.Fault(end - 1, $"The header must give {key}, but ends without it.");
        (int orbitals, int electrons, int spin) = (Needed("NORB"), Needed("NELEC"), Number("MS2") ?? 0);
        Require(orbitals is > 0 and <= MostOrbitals, "NORB", $"NORB must be from 1 to {MostOrbitals:N0}, but is {orbitals}.");
        Require(Flag("TREL") != true, "TREL", $"TREL marks relativistic, complex integrals, which are not read.");
        Require(
            Flag("IGENERAL") != true,
            "IGENERAL",
            $"IGENERAL marks integrals without the eightfold symmetry, which are not read."
        );
        bool hasBlocks = Flag("IUHF") == true;
        Require(
            Flag("UHF") != true || hasBlocks,
            "UHF",
            $"UHF=.TRUE. without IUHF=1 marks integrals over spin orbitals, which are not read. Unrestricted integrals are read in Molpro's blocks, with IUHF=1."
        );
        Require(Flag("UHF") != false || !hasBlocks, "UHF", $"UHF=.FALSE. contradicts IUHF=1.");

        // Other keys do not matter, unless one may be a misspelt MS2.
        string? other = settings.Keys.Except(Known).FirstOrDefault();
        Require(
            settings.ContainsKey("MS2") || other is null,
            other ?? "",
            $"The header has the unknown key {other}, and no MS2. Add MS2, which is the number of ↑ less that of ↓."
        );
        Require(
            electrons >= 0 && electrons <= 2 * orbitals,
            "NELEC",
            $"NELEC must be from 0 to twice NORB, {2 * orbitals}, but is {electrons}."
        );
        Require(
            (electrons - spin) % 2 == 0,
            "MS2",
            $"NELEC and MS2 must be both even or both odd, but are {electrons} and {spin}."
        );
        int mostSpin = Math.Min(electrons, (2 * orbitals) - electrons);
        Require(
            Math.Abs((long)spin) <= mostSpin,
            "MS2",
            $"With NELEC={electrons} and NORB={orbitals}, |MS2| is at most {mostSpin}, but MS2 is {spin}."
        );

        // A program that writes its whole array fills it up with zeros.
        int[] symmetries = settings.TryGetValue("ORBSYM", out Setting? list)
            ? [.. list.Values.Select(word => source.Integer(word, "Each of ORBSYM"))]
            : [.. Enumerable.Repeat(1, orbitals)];
        Require(
            symmetries.Length >= orbitals && !symmetries.AsSpan(orbitals).ContainsAnyExcept(0),
            "ORBSYM",
            $"ORBSYM must list NORB={orbitals} orbitals, but lists {symmetries.Length}."
        );
        return (
            new(orbitals, (electrons + spin) / 2, (electrons - spin) / 2, symmetries[..orbitals], Number("ISYM") ?? 1, hasBlocks),
            end
        );
    }

    private static (Dictionary<string, Setting> Settings, int End) Namelist(FortranText source)
    {
        Match start = Start().Match(source.Text);
        if (!start.Groups["name"].Success)
        {
            throw source.Fault(start.Length, $"An FCIDUMP file must start with &FCI.");
        }

        (var settings, var given) = (new Dictionary<string, Setting>(), new List<Setting>());
        int room = 10 * MostOrbitals;
        for (Match token = Token().Match(source.Text, start.Length); token.Success; token = token.NextMatch())
        {
            var word = new Word(token.Value, token.Index);
            if (token.Groups["end"].Success)
            {
                foreach (Setting setting in given)
                {
                    Setting first = settings.TryAdd(setting.Name, setting) ? setting : settings[setting.Name];
                    if (
                        !first
                            .Values.Select(value => value.Text)
                            .SequenceEqual(setting.Values.Select(value => value.Text), StringComparer.OrdinalIgnoreCase)
                    )
                    {
                        throw source.Fault(
                            setting.Key.Offset,
                            $"{setting.Name} is given twice, with different values. The first is on line {source.LineOf(first.Key.Offset)}."
                        );
                    }
                }

                return (settings, token.Index + token.Length);
            }

            if (token.Groups["key"] is { Success: true } key)
            {
                room -= 1 + (given.LastOrDefault()?.Values.Count ?? 0);
                given.Add(new Setting(word with { Text = key.Value }, []));
            }
            else if (token.Groups["value"].Success && given.Count > 0)
            {
                source.AddExpanded(given[^1].Values, word, room);
            }
            else if (token.Value[0] != '!')
            {
                throw source.Fault(
                    word.Offset,
                    $"The header must consist of NAME=values, and end with &END or /, but has {word}."
                );
            }

            if (given.Count > 0 && given[^1].Values.Count > room)
            {
                break;
            }
        }

        throw source.Fault(start.Groups["name"].Index, $"The header that starts here must end with &END or /, but does not.");
    }

    [GeneratedRegex(
        @"^(?>\s+|[!#][^\n]*)*(?<name>[&$][ \t]*FCI(?![A-Z0-9_]))?",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Start();

    [GeneratedRegex(
        """![^\n]*|(?<end>/|[&$](?:[ \t]*END)?(?![^\s,/])(?:[ \t]*/)?)|(?<key>[A-Z][A-Z0-9_]{0,62})\s*=|(?<value>'[^'\n]*'|"[^"\n]*"|[^\s,=/&$!]+)|[^\s,]+""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Token();

    private sealed record Setting(Word Key, List<Word> Values)
    {
        public string Name => Key.Text.ToUpperInvariant();
    }
}

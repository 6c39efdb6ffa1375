using FlyDiag.Input;
using FlyDiag.Results.Metrics;

namespace FlyDiag.Configuration;

/// <summary>Reads and validates flydiag.toml.</summary>
internal static class ConfigReader
{
    private const int LongestKeystrokeMs = 10_000;

    private static readonly string[] Keys =
    [
        "subject",
        "file",
        "accepted",
        "benchmarks",
        "scenarios",
        "cases",
        "requests",
        "keystroke_ms",
        "gate",
        "thresholds",
    ];

    /// <param name="path">
    /// The file to read. Null means flydiag.toml in the current folder, which need not exist.
    /// </param>
    public static Config Read(string? path)
    {
        if (path is null && !File.Exists(Config.DefaultName))
        {
            return new Config(Path.GetFullPath(Config.DefaultName));
        }

        path ??= Config.DefaultName;
        return Parse(path, TextFile.Read(path, Limits.ConfigurationBytes));
    }

    /// <param name="path">
    /// The file that the text came from or will be written to. Error messages name it, and relative paths start at its
    /// folder.
    /// </param>
    public static Config Parse(string path, string text)
    {
        var config = new Config(Path.GetFullPath(path));
        var top = new TomlSection(path, "the top level", new TomlTree(path).Parse(text), Keys);
        return config with
        {
            Subjects = ReadUniquelyNamed(
                top.Sections("subject", SubjectReader.Keys),
                "name",
                section => SubjectReader.Read(section, config.Directory),
                subject => subject.Name
            ),
            Files = ReadUniquelyNamed(
                top.Sections("file", UserFileReader.Keys),
                "path",
                section => UserFileReader.Read(section, config.Directory),
                file => file.Name
            ),
            Scenarios =
            [
                .. (top.Texts("scenarios") ?? []).Select(name =>
                    ScenarioNames.Parse(name, problem => top.ErrorAt("scenarios", problem))
                ),
            ],
            Requests =
            [
                .. (top.Texts("requests") ?? []).Select(name =>
                    KnownNames.Request(name, problem => top.ErrorAt("requests", problem))
                ),
            ],
            Keystroke = ReadKeystroke(top),
            Cases = top.Texts("cases") ?? [],
            Accepted = top.Texts("accepted") ?? [],
            Gates =
            [
                .. (top.Texts("gate") ?? []).Select(name =>
                    KnownNames.Metric(name, problem => top.ErrorAt("gate", problem))
                ),
            ],
            Thresholds = ReadThresholds(top),
            Benchmarks = top.ExistingFile("benchmarks", config.Directory),
        };
    }

    private static TimeSpan? ReadKeystroke(TomlSection top) =>
        top.PositiveInteger("keystroke_ms") switch
        {
            null => null,
            > LongestKeystrokeMs => throw top.ErrorAt(
                "keystroke_ms",
                $"'keystroke_ms' must be at most {LongestKeystrokeMs}"
            ),
            int ms => TimeSpan.FromMilliseconds(ms),
        };

    private static Dictionary<string, double> ReadThresholds(TomlSection top)
    {
        if (top.Section("thresholds", [.. MetricCatalog.Names]) is not { } thresholds)
        {
            return [];
        }

        return MetricCatalog
            .Names.Where(thresholds.Has)
            .ToDictionary(name => name, name => thresholds.Percent(name)!.Value);
    }

    /// <summary>Reads an item from each section, and throws if two items have the same name.</summary>
    /// <param name="key">The key that holds an item's name. The error is reported at its line.</param>
    private static List<T> ReadUniquelyNamed<T>(
        IEnumerable<TomlSection> sections,
        string key,
        Func<TomlSection, T> read,
        Func<T, string> nameOf
    )
    {
        HashSet<string> seen = [];
        List<T> items = [];
        foreach (var section in sections)
        {
            var item = read(section);
            if (!seen.Add(nameOf(item)))
            {
                throw section.ErrorAt(key, $"the {key} '{nameOf(item)}' is used twice");
            }

            items.Add(item);
        }

        return items;
    }
}

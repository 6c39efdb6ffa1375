using FlyDiag.Input;
using FlyDiag.Results.Metrics;

namespace FlyDiag.Configuration;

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

    /// <param name="path">Null for flydiag.toml, if there is one.</param>
    public static Config Read(string? path)
    {
        if (path is null && !File.Exists(Config.DefaultName))
        {
            return new Config(Path.GetFullPath(Config.DefaultName));
        }

        path ??= Config.DefaultName;
        return Parse(path, TextFile.Read(path, Limits.ConfigurationBytes));
    }

    /// <param name="path">Where the text is, or is going to be.</param>
    public static Config Parse(string path, string text)
    {
        var config = new Config(Path.GetFullPath(path));
        var top = new TomlSection(path, "the top level", new TomlTree(path).Parse(text), Keys);
        return config with
        {
            Subjects = Distinct(
                top.Sections("subject", SubjectReader.Keys),
                "name",
                section => SubjectReader.Read(section, config.Directory),
                subject => subject.Name
            ),
            Files = Distinct(
                top.Sections("file", FileReader.Keys),
                "path",
                section => FileReader.Read(section, config.Directory),
                file => file.Name
            ),
            Scenarios =
            [
                .. (top.Texts("scenarios") ?? []).Select(name =>
                    ScenarioNames.Parse(name, problem => top.Mistake("scenarios", problem))
                ),
            ],
            Requests =
            [
                .. (top.Texts("requests") ?? []).Select(name =>
                    KnownNames.Request(name, problem => top.Mistake("requests", problem))
                ),
            ],
            Keystroke = top.LineNumber("keystroke_ms") switch
            {
                null => null,
                > LongestKeystrokeMs => throw top.Mistake(
                    "keystroke_ms",
                    $"'keystroke_ms' must be at most {LongestKeystrokeMs}"
                ),
                int ms => TimeSpan.FromMilliseconds(ms),
            },
            Cases = top.Texts("cases") ?? [],
            Accepted = top.Texts("accepted") ?? [],
            Gates =
            [
                .. (top.Texts("gate") ?? []).Select(name =>
                    KnownNames.Metric(name, problem => top.Mistake("gate", problem))
                ),
            ],
            Thresholds = top.Section("thresholds", [.. MetricCatalog.Names]) is { } thresholds
                ? MetricCatalog
                    .Names.Where(thresholds.Has)
                    .ToDictionary(name => name, name => thresholds.Percent(name)!.Value)
                : new Dictionary<string, double>(),
            Benchmarks = top.ExistingFile("benchmarks", config.Directory),
        };
    }

    private static List<T> Distinct<T>(
        IEnumerable<TomlSection> sections,
        string key,
        Func<TomlSection, T> read,
        Func<T, string> nameOf
    )
    {
        HashSet<string> seen = [];
        return
        [
            .. sections.Select(section =>
                read(section) is var item && seen.Add(nameOf(item))
                    ? item
                    : throw section.Mistake(key, $"the {key} '{nameOf(item)}' is used twice")
            ),
        ];
    }
}

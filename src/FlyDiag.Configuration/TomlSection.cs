using System.Text.Json.Nodes;
using FlyDiag.Input;
using Microsoft.Extensions.FileSystemGlobbing;

namespace FlyDiag.Configuration;

/// <summary>One table of the configuration, read by type. Every mistake is reported with its file and line.</summary>
internal sealed class TomlSection
{
    /// <summary>A day; timers take no more than about a month.</summary>
    private const double MostSeconds = 86_400;

    private const int DeepestSetting = 32;

    private readonly string path;
    private readonly string title;
    private readonly int line;
    private readonly Dictionary<string, TomlNode> entries;

    public TomlSection(string path, string title, TomlNode table, IReadOnlyCollection<string> validKeys)
    {
        (this.path, this.title, line, entries) = (path, title, table.Line, (Dictionary<string, TomlNode>)table.Value);
        if (entries.Keys.FirstOrDefault(key => !validKeys.Contains(key)) is { } unknown)
        {
            throw Mistake(
                unknown,
                $"unknown key '{unknown}' in {title}; did you mean '{NearestWord.To(unknown, validKeys)}'?"
            );
        }
    }

    public bool Has(string key) => entries.ContainsKey(key);

    /// <summary>At the key's line, or the table's if the key is absent.</summary>
    public InputException Mistake(string key, string message) =>
        new($"{path}:{entries.GetValueOrDefault(key)?.Line ?? line}: {message}");

    public InputException Missing(string key) => Mistake(key, $"{title} needs the key '{key}'");

    public string? Text(string key) =>
        Value(key) switch
        {
            null => null,
            string text when !string.IsNullOrWhiteSpace(text) => text,
            _ => throw Mistake(key, $"'{key}' must be text in quotes, and not empty"),
        };

    public string? Choice(string key, IReadOnlyCollection<string> choices) =>
        Text(key) is var text && (text is null || choices.Contains(text))
            ? text
            : throw Mistake(
                key,
                $"'{key}' cannot be '{text}'; "
                    + $"did you mean '{NearestWord.To(text, choices)}'? It is one of {string.Join(", ", choices)}"
            );

    public int? LineNumber(string key) =>
        Value(key) switch
        {
            null => null,
            long number and >= 1 and <= int.MaxValue => (int)number,
            _ => throw Mistake(key, $"'{key}' must be a whole number from 1"),
        };

    public TimeSpan? Seconds(string key) =>
        (Value(key) is long whole ? (double)whole : Value(key)) switch
        {
            null => null,
            double seconds and > 0 and <= MostSeconds => TimeSpan.FromSeconds(seconds),
            _ => throw Mistake(key, $"'{key}' must be a number of seconds, above 0 and at most {MostSeconds}"),
        };

    /// <summary>As a fraction.</summary>
    public double? Percent(string key) =>
        (Value(key) is long whole ? (double)whole : Value(key)) switch
        {
            null => null,
            double percent and > 0 and <= 1e6 => percent / 100,
            _ => throw Mistake(key, $"'{key}' must be a number of percent above 0, such as 10, without quotes"),
        };

    public IReadOnlyList<string>? Texts(string key) =>
        Value(key) switch
        {
            null => null,
            List<TomlNode> items when items.All(item => item.Value is string) =>
            [
                .. items.Select(item => (string)item.Value),
            ],
            _ => throw Mistake(key, $"'{key}' must be a list of texts, such as [\"one\", \"two\"]"),
        };

    public bool IsTable(string key) => Value(key) is Dictionary<string, TomlNode>;

    public SortedDictionary<string, string> TextTable(string key) =>
        Value(key) switch
        {
            null => [],
            Dictionary<string, TomlNode> table
                when table.FirstOrDefault(entry => entry.Value.Value is not string) is { Value: { } other } entry =>
                throw new InputException(
                    $"{path}:{other.Line}: "
                        + $"'{entry.Key}' in '{key}' must be text in quotes (and a name with a dot needs quotes too)"
                ),
            Dictionary<string, TomlNode> table => new(
                table.ToDictionary(entry => entry.Key, entry => (string)entry.Value.Value),
                StringComparer.Ordinal
            ),
            _ => throw Mistake(key, $"'{key}' must be a table, such as {{ NAME = \"text\" }}"),
        };

    public JsonNode? Json(string key) =>
        !Has(key) ? null
        : IsTable(key) ? ToJson(entries[key], depth: 0)
        : throw Mistake(key, $"'{key}' must be a table");

    public IEnumerable<TomlSection> Sections(string key, IReadOnlyCollection<string> validKeys) =>
        Value(key) switch
        {
            null => [],
            List<TomlNode> tables when tables.All(table => table.Value is Dictionary<string, TomlNode>) =>
                tables.Select(table => new TomlSection(path, $"[[{key}]]", table, validKeys)),
            _ => throw Mistake(key, $"write [[{key}]], with two brackets, above each {key}"),
        };

    /// <summary>A table within this one.</summary>
    public TomlSection? Section(string key, IReadOnlyCollection<string> validKeys) =>
        !Has(key) ? null
        : IsTable(key) ? new TomlSection(path, $"'{key}'", entries[key], validKeys)
        : throw Mistake(key, $"'{key}' must be a table with {string.Join(", ", validKeys)}");

    public bool Flag(string key) =>
        Value(key) switch
        {
            null => false,
            bool flag => flag,
            _ => throw Mistake(key, $"'{key}' must be true or false"),
        };

    /// <summary>The text of a file that this key names.</summary>
    public string ReadFile(string key, string file)
    {
        try
        {
            return TextFile.Read(file, Limits.SourceFileBytes);
        }
        catch (InputException failure)
        {
            throw Mistake(key, failure.Message);
        }
    }

    /// <summary>Absolute.</summary>
    public string? ExistingFile(string key, string directory) =>
        Text(key) is not { } given ? null
        : Path.GetFullPath(given, directory) is var file && File.Exists(file) ? file
        : throw Mistake(key, $"{file}: no such file");

    /// <summary>Gives the absolute paths that one glob of this key matches. There is at least one.</summary>
    public List<string> MatchingFiles(string key, string glob, string directory)
    {
        try
        {
            var matcher = new Matcher(StringComparison.Ordinal).AddInclude(
                Path.IsPathRooted(glob) ? Path.GetRelativePath(directory, glob) : glob
            );
            return matcher.GetResultsInFullPath(directory).ToList() is { Count: > 0 } found
                ? found
                : throw Mistake(key, $"no file matches '{glob}'");
        }
        catch (ArgumentException failure)
        {
            throw Mistake(key, $"'{glob}' is not a glob: {failure.Message}");
        }
    }

    private object? Value(string key) => entries.GetValueOrDefault(key)?.Value;

    private JsonNode ToJson(TomlNode node, int depth) =>
        node.Value switch
        {
            _ when depth > DeepestSetting => throw new InputException(
                $"{path}:{node.Line}: nested more than {DeepestSetting} levels deep"
            ),
            Dictionary<string, TomlNode> table => new JsonObject(
                table
                    .OrderBy(entry => entry.Key, StringComparer.Ordinal)
                    .Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)ToJson(entry.Value, depth + 1)))
            ),
            List<TomlNode> items => new JsonArray([.. items.Select(item => ToJson(item, depth + 1))]),
            long integer => integer,
            double number => double.IsFinite(number)
                ? number
                : throw new InputException($"{path}:{node.Line}: JSON has no inf or nan to send to a server"),
            bool flag => flag,
            var text => (string)text,
        };
}

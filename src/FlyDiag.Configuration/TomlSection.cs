using System.Text.Json.Nodes;
using FlyDiag.Input;
using Microsoft.Extensions.FileSystemGlobbing;

namespace FlyDiag.Configuration;

/// <summary>
/// One table of the configuration, with a method to read each type of value. A key that is absent reads as null, false
/// or empty. An unknown key or an invalid value causes an <c>InputException</c> that names the file and the line.
/// </summary>
internal sealed class TomlSection
{
    /// <summary>Times are limited to a day, because timers accept no more than about a month.</summary>
    private const double MostSeconds = 86_400;

    private const int MaxJsonDepth = 32;

    private readonly string path;
    private readonly string title;
    private readonly int line;
    private readonly Dictionary<string, TomlNode> entries;

    public TomlSection(string path, string title, TomlNode table, IReadOnlyCollection<string> validKeys)
    {
        (this.path, this.title, line, entries) = (path, title, table.Line, (Dictionary<string, TomlNode>)table.Value);
        if (entries.Keys.FirstOrDefault(key => !validKeys.Contains(key)) is { } unknown)
        {
            throw ErrorAt(
                unknown,
                $"unknown key '{unknown}' in {title}; did you mean '{NearestWord.To(unknown, validKeys)}'?"
            );
        }
    }

    public bool Has(string key) => entries.ContainsKey(key);

    /// <summary>Creates an error that points to the key's line, or to the table's line if the key is absent.</summary>
    public InputException ErrorAt(string key, string message) =>
        new($"{path}:{entries.GetValueOrDefault(key)?.Line ?? line}: {message}");

    public InputException Missing(string key) => ErrorAt(key, $"{title} needs the key '{key}'");

    public string? Text(string key) =>
        Value(key) switch
        {
            null => null,
            string text when !string.IsNullOrWhiteSpace(text) => text,
            _ => throw ErrorAt(key, $"'{key}' must be text in quotes, and not empty"),
        };

    /// <summary>Reads a string that must be one of the choices.</summary>
    public string? Choice(string key, IReadOnlyCollection<string> choices)
    {
        var text = Text(key);
        if (text is null || choices.Contains(text))
        {
            return text;
        }

        throw ErrorAt(
            key,
            $"'{key}' cannot be '{text}'; "
                + $"did you mean '{NearestWord.To(text, choices)}'? It is one of {string.Join(", ", choices)}"
        );
    }

    /// <summary>Reads a whole number of at least 1.</summary>
    public int? PositiveInteger(string key) =>
        Value(key) switch
        {
            null => null,
            long number and >= 1 and <= int.MaxValue => (int)number,
            _ => throw ErrorAt(key, $"'{key}' must be a whole number from 1"),
        };

    public TimeSpan? Seconds(string key) =>
        (Value(key) is long whole ? (double)whole : Value(key)) switch
        {
            null => null,
            double seconds and > 0 and <= MostSeconds => TimeSpan.FromSeconds(seconds),
            _ => throw ErrorAt(key, $"'{key}' must be a number of seconds, above 0 and at most {MostSeconds}"),
        };

    /// <summary>Reads a percentage, and returns it as a fraction.</summary>
    public double? Percent(string key) =>
        (Value(key) is long whole ? (double)whole : Value(key)) switch
        {
            null => null,
            double percent and > 0 and <= 1e6 => percent / 100,
            _ => throw ErrorAt(key, $"'{key}' must be a number of percent above 0, such as 10, without quotes"),
        };

    public IReadOnlyList<string>? Texts(string key) =>
        Value(key) switch
        {
            null => null,
            List<TomlNode> items when items.All(item => item.Value is string) =>
            [
                .. items.Select(item => (string)item.Value),
            ],
            _ => throw ErrorAt(key, $"'{key}' must be a list of texts, such as [\"one\", \"two\"]"),
        };

    public bool IsTable(string key) => Value(key) is Dictionary<string, TomlNode>;

    /// <summary>Reads a table whose values are all strings.</summary>
    public SortedDictionary<string, string> TextTable(string key)
    {
        if (!Has(key))
        {
            return [];
        }

        if (Value(key) is not Dictionary<string, TomlNode> table)
        {
            throw ErrorAt(key, $"'{key}' must be a table, such as {{ NAME = \"text\" }}");
        }

        var texts = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var (name, node) in table)
        {
            if (node.Value is not string text)
            {
                throw new InputException(
                    $"{path}:{node.Line}: "
                        + $"'{name}' in '{key}' must be text in quotes (and a name with a dot needs quotes too)"
                );
            }

            texts.Add(name, text);
        }

        return texts;
    }

    /// <summary>Reads a table with any content, and converts it to JSON with its keys sorted.</summary>
    public JsonNode? Json(string key)
    {
        if (!Has(key))
        {
            return null;
        }

        return IsTable(key) ? ToJson(entries[key], depth: 0) : throw ErrorAt(key, $"'{key}' must be a table");
    }

    /// <summary>Reads an array of tables, such as all the <c>[[subject]]</c> tables.</summary>
    public IEnumerable<TomlSection> Sections(string key, IReadOnlyCollection<string> validKeys) =>
        Value(key) switch
        {
            null => [],
            List<TomlNode> tables when tables.All(table => table.Value is Dictionary<string, TomlNode>) =>
                tables.Select(table => new TomlSection(path, $"[[{key}]]", table, validKeys)),
            _ => throw ErrorAt(key, $"write [[{key}]], with two brackets, above each {key}"),
        };

    /// <summary>Reads a table that is nested in this one.</summary>
    public TomlSection? Section(string key, IReadOnlyCollection<string> validKeys)
    {
        if (!Has(key))
        {
            return null;
        }

        return IsTable(key)
            ? new TomlSection(path, $"'{key}'", entries[key], validKeys)
            : throw ErrorAt(key, $"'{key}' must be a table with {string.Join(", ", validKeys)}");
    }

    public bool IsTrue(string key) =>
        Value(key) switch
        {
            null => false,
            bool flag => flag,
            _ => throw ErrorAt(key, $"'{key}' must be true or false"),
        };

    /// <summary>
    /// Returns the text of a file that the key names. A failure to read it is reported at the key's line.
    /// </summary>
    public string ReadFile(string key, string file)
    {
        try
        {
            return TextFile.Read(file, Limits.SourceFileBytes);
        }
        catch (InputException failure)
        {
            throw ErrorAt(key, failure.Message);
        }
    }

    /// <summary>Reads the path of a file that must exist, and returns it as an absolute path.</summary>
    public string? ExistingFile(string key, string directory)
    {
        if (Text(key) is not { } given)
        {
            return null;
        }

        var file = Path.GetFullPath(given, directory);
        return File.Exists(file) ? file : throw ErrorAt(key, $"{file}: no such file");
    }

    /// <summary>
    /// Returns the absolute paths of the files that match one of the key's globs, and throws if none does.
    /// </summary>
    public List<string> MatchingFiles(string key, string glob, string directory)
    {
        try
        {
            var matcher = new Matcher(StringComparison.Ordinal).AddInclude(
                Path.IsPathRooted(glob) ? Path.GetRelativePath(directory, glob) : glob
            );
            return matcher.GetResultsInFullPath(directory).ToList() is { Count: > 0 } found
                ? found
                : throw ErrorAt(key, $"no file matches '{glob}'");
        }
        catch (ArgumentException failure)
        {
            throw ErrorAt(key, $"'{glob}' is not a glob: {failure.Message}");
        }
    }

    private object? Value(string key) => entries.GetValueOrDefault(key)?.Value;

    private JsonNode ToJson(TomlNode node, int depth) =>
        node.Value switch
        {
            _ when depth > MaxJsonDepth => throw new InputException(
                $"{path}:{node.Line}: nested more than {MaxJsonDepth} levels deep"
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

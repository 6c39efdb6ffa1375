using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Results;

namespace FlyDiag.Configuration;

/// <summary>Builds the text of a new flydiag.toml for <c>init</c>, and writes it.</summary>
internal static partial class ConfigWriter
{
    /// <summary>
    /// The options for escaping a TOML string with the JSON serializer. JSON's escapes are valid in TOML, except those
    /// of surrogate pairs, so <see cref="Quote"/> leaves such characters unescaped.
    /// </summary>
    private static readonly JsonSerializerOptions Quoting = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Returns the text of a whole configuration.</summary>
    /// <param name="tables">The text of each table. If there are none, an example is written as a comment.</param>
    /// <param name="cases">Globs of cases. Unless this is null, they are written in place of the scenarios.</param>
    public static string Text(
        IReadOnlyList<string> tables,
        IReadOnlyList<Scenario> scenarios,
        IReadOnlyList<string>? cases = null
    )
    {
        List<string> parts = ["# The other keys are in docs/configuration.md of FlyDiag.Bench.\n"];
        if (cases is not null)
        {
            parts.Add($"cases = {List(cases)}\n");
        }
        else if (scenarios.Count > 0)
        {
            parts.Add($"scenarios = {List(scenarios.Select(scenario => ResultJson.NameOf(scenario)))}\n");
        }

        var example = WithBuild(SubjectTable("python", ["node", "out/server.js", "--stdio"], preset: null), "npm ci");
        return string.Join('\n', [.. parts, .. tables.Count > 0 ? tables : [Commented(example)]]);
    }

    public static string AnalyzerTable(string name, string assembly, string build) =>
        WithBuild(
            $"[[subject]]\nname = {Quote(name)}\npipeline = \"file-scoped\"\nanalyzers = {List([assembly])}",
            build
        );

    public static void RequireAbsent(string path)
    {
        if (Path.Exists(path))
        {
            throw new InputException($"{path} exists already, and is left as it is; name another file with --config");
        }
    }

    /// <summary>Writes a new file, and throws if the file already exists.</summary>
    public static void Create(string path, string text)
    {
        using var file = new StreamWriter(
            path,
            new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write }
        );
        file.Write(text);
    }

    /// <summary>Returns the <c>[[subject]]</c> table for a user's own server.</summary>
    /// <param name="preset">
    /// The name of a preset, or null. The keys that follow its <c>command</c> are added to the table.
    /// </param>
    /// <param name="emptySettings">
    /// The sections of the server's settings to write as empty tables. Pass null if the preset has settings of its own.
    /// </param>
    public static string SubjectTable(
        string language,
        IEnumerable<string> command,
        string? preset,
        IReadOnlyList<string>? emptySettings = null
    )
    {
        var presetLines = preset is null
            ? []
            : Presets
                .TextOf(preset)
                .TrimEnd()
                .Split('\n')
                .SkipWhile(line => !line.StartsWith("command = ", StringComparison.Ordinal))
                .Skip(1);
        var sections = emptySettings
            ?.Where(section => section.Length > 0)
            .Select(section => $" {Quote(section)} = {{}}");
        string[] settings = sections is null ? [] : [$"settings = {{{string.Join(',', sections)} }}"];
        string[] lines =
        [
            "[[subject]]",
            "name = \"my-server\"",
            $"language = {Quote(language)}",
            $"command = {List(command)}",
            .. settings,
            .. presetLines,
        ];
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>Returns a subject's table with a <c>build</c> key added.</summary>
    public static string WithBuild(string table, string build) => $"{table.TrimEnd()}\nbuild = {Quote(build)}\n";

    /// <summary>Returns a subject's table with these settings in place of any that it had.</summary>
    public static string WithSettings(string table, JsonObject settings) =>
        $"{SettingsKey().Replace(table, "").TrimEnd()}\nsettings = {Inline(settings)}\n";

    public static string FileTable(string path, string language, int line, string insert) =>
        FormattableString.Invariant(
            $"""
            [[file]]
            path = {Quote(path)}
            language = {Quote(language)}
            line = {line}
            insert = {Quote(insert)}

            """
        );

    /// <summary>Formats a JSON value as a TOML value on one line.</summary>
    private static string Inline(JsonNode? value) =>
        value switch
        {
            JsonObject table =>
                $"{{{string.Join(',', table.Select(entry => $" {Quote(entry.Key)} = {Inline(entry.Value)}"))} }}",
            JsonArray items => $"[{string.Join(", ", items.Select(Inline))}]",
            null => throw new InputException("--settings holds null, which TOML cannot; leave that key out"),
            _ => value.GetValueKind() == JsonValueKind.String ? Quote((string)value!) : value.ToJsonString(),
        };

    /// <summary>
    /// Matches the <c>settings</c> key and its value, including the lines on which the value continues.
    /// </summary>
    [GeneratedRegex(@"^settings = .*(\n[ \]}].*)*\n?", RegexOptions.Multiline)]
    private static partial Regex SettingsKey();

    private static string List(IEnumerable<string> texts) => $"[{string.Join(", ", texts.Select(Quote))}]";

    private static string Commented(string text) =>
        string.Concat(text.TrimEnd().Split('\n').Select(line => line.StartsWith('#') ? $"#{line}\n" : $"# {line}\n"));

    private static string Quote(string text) => $"\"{string.Concat(text.EnumerateRunes().Select(Escape))}\"";

    private static string Escape(Rune rune) =>
        rune.IsBmp ? JsonSerializer.Serialize(rune.ToString(), Quoting)[1..^1] : rune.ToString();
}

using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace FlyDiag.Configuration;

/// <summary>Writes a new flydiag.toml.</summary>
internal static class ConfigWriter
{
    /// <summary>
    /// JSON's string escapes are valid in TOML too, but for surrogate pairs, which <see cref="Quote"/> keeps out.
    /// </summary>
    private static readonly JsonSerializerOptions Quoting = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <param name="tables">With none, the presets are written as comments.</param>
    public static void Create(string path, IReadOnlyList<string> tables)
    {
        var examples = Presets.Names.Select(name => Commented(Presets.TextOf(name)));
        var newFile = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        using var file = new StreamWriter(path, newFile);
        file.Write(string.Join('\n', [.. tables.Count > 0 ? tables : examples, Presets.Explanation]));
    }

    public static string SubjectTable(string language, IEnumerable<string> command) =>
        $"""
            [[subject]]
            name = "my-server"
            language = {Quote(language)}
            command = [{string.Join(", ", command.Select(Quote))}]

            """;

    private static string Commented(string text) =>
        string.Concat(text.TrimEnd().Split('\n').Select(line => line.StartsWith('#') ? $"#{line}\n" : $"# {line}\n"));

    private static string Quote(string text) => $"\"{string.Concat(text.EnumerateRunes().Select(Escape))}\"";

    private static string Escape(Rune rune) =>
        rune.IsBmp ? JsonSerializer.Serialize(rune.ToString(), Quoting)[1..^1] : rune.ToString();
}

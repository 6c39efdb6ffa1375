using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Programs;

/// <summary>
/// The files of a revision that a subject's settings name. A server that misses one may fall back to its own copy, and
/// would be measured under the wrong name.
/// </summary>
/// <param name="folder">What <c>{release}</c> stands for: an installed release, or a revision's root.</param>
/// <param name="lacking">Says that the revision lacks a path.</param>
internal sealed class NamedFiles(SubjectSettings settings, string folder, Func<string, string> lacking)
{
    private const string Placeholder = "{release}";

    /// <summary>The program, or its script, where the command takes it from a work tree.</summary>
    public SubjectFailure? MissingCommand(string checkout)
    {
        string[] words = [.. (settings.Command ?? []).Select(Expand)];
        var program = words.Take(1).Where(word => word != Path.GetFileName(word));
        var scripts = words
            .Skip(1)
            .Where(
                (word, index) =>
                    CommandWords.NamesCode(word)
                    && word == CommandWords.ScriptOf(words)
                    && (index == 0 || File.Exists(Path.Combine(checkout, word)))
            );
        var missing = program
            .Concat(scripts)
            .Concat(settings.Analyzers)
            .Select(word => Folders.Inside(folder, Path.GetFullPath(word, folder)))
            .FirstOrDefault(path => path is not null && !Exists(path));
        return missing is null ? null : new SubjectFailure(CaseStatus.Crashed, $"cannot start: {lacking(missing)}");
    }

    /// <summary>Before a launch, only code is sure to be input.</summary>
    public SubjectFailure? MissingCode() =>
        Missing().FirstOrDefault(CommandWords.NamesCode) is { } path
            ? new SubjectFailure(CaseStatus.Unbuilt, lacking(path))
            : null;

    /// <summary>After a launch, a log or a cache that the server writes is there as well.</summary>
    public string? MissingAfterLaunch(Func<string, bool> isExpected) =>
        Missing().FirstOrDefault(isExpected) is { } path ? lacking(path) : null;

    /// <summary>Relative to the folder.</summary>
    private IEnumerable<string> Missing()
    {
        var search = settings.Environment.GetValueOrDefault("PATH");
        var missing =
            from text in SettingsTexts.OfLaunch(settings)
            where text != search
            from rest in Expand(text).Split(folder + "/").Skip(1)
            let readings = PathText.Ends(rest, 0).Select(end => rest[..end]).ToList()
            where readings.Count > 0 && readings[0].IndexOfAny(['*', '?', '{', '$']) < 0 && !readings.Exists(Exists)
            select readings.Find(CommandWords.NamesCode) ?? readings[0];
        return missing;
    }

    private string Expand(string text) => text.Replace(Placeholder, folder, StringComparison.Ordinal);

    /// <summary>Node and Windows add an ending by themselves.</summary>
    private bool Exists(string relative) =>
        Array.Exists(["", ".js", ".exe", ".cmd"], ending => Path.Exists(Path.Join(folder, relative + ending)));
}

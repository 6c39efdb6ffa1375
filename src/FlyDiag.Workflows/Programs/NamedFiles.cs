using FlyDiag.Configuration;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Programs;

/// <summary>
/// Checks that a revision has the files that a subject's settings name. A server that cannot find such a file may fall
/// back to its own copy, and the wrong code would then be measured under the revision's name.
/// </summary>
/// <param name="folder">What <c>{release}</c> stands for: an installed release, or a revision's root.</param>
/// <param name="describeMissing">Returns the message for a path that the revision lacks.</param>
internal sealed class NamedFiles(SubjectSettings settings, string folder, Func<string, string> describeMissing)
{
    private const string Placeholder = "{release}";

    /// <summary>
    /// Returns a failure if the work tree lacks the program, the script or an analyzer that the subject takes from it.
    /// Otherwise returns null.
    /// </summary>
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
            .Select(word => Folders.RelativePathIfInside(folder, Path.GetFullPath(word, folder)))
            .FirstOrDefault(path => path is not null && !Exists(path));
        return missing is null
            ? null
            : new SubjectFailure(CaseStatus.Crashed, $"cannot start: {describeMissing(missing)}");
    }

    /// <summary>
    /// Returns a failure if a named file of code is missing. Before a launch, only code is certain to be an input; the
    /// server may create the other files itself.
    /// </summary>
    public SubjectFailure? MissingCode() =>
        Missing().FirstOrDefault(CommandWords.NamesCode) is { } path
            ? new SubjectFailure(CaseStatus.Unbuilt, describeMissing(path))
            : null;

    /// <summary>
    /// Returns a message if an expected file is still missing after a launch, or else null. By then, any log or cache
    /// that the server writes exists too.
    /// </summary>
    public string? MissingAfterLaunch(Func<string, bool> isExpected) =>
        Missing().FirstOrDefault(isExpected) is { } path ? describeMissing(path) : null;

    /// <summary>
    /// Returns the paths in the folder that the settings name and that do not exist, relative to the folder.
    /// </summary>
    private IEnumerable<string> Missing()
    {
        var searchPath = settings.Environment.GetValueOrDefault("PATH");
        foreach (var text in SettingsTexts.OfLaunch(settings))
        {
            if (text == searchPath)
            {
                continue;
            }

            foreach (var rest in Expand(text).Split(folder + "/").Skip(1))
            {
                // A path may hold spaces, so each place at which it could end gives one candidate.
                var candidates = PathText.Ends(rest, 0).Select(end => rest[..end]).ToList();
                var isLiteralPath = candidates.Count > 0 && candidates[0].IndexOfAny(['*', '?', '{', '$']) < 0;
                if (isLiteralPath && !candidates.Exists(Exists))
                {
                    yield return candidates.Find(CommandWords.NamesCode) ?? candidates[0];
                }
            }
        }
    }

    private string Expand(string text) => text.Replace(Placeholder, folder, StringComparison.Ordinal);

    /// <summary>
    /// Returns whether a path exists, either as it is or with an extension that Node or Windows would add.
    /// </summary>
    private bool Exists(string relative) =>
        Array.Exists(["", ".js", ".exe", ".cmd"], ending => Path.Exists(Path.Join(folder, relative + ending)));
}

using System.ComponentModel;
using System.Text;
using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Subjects;

/// <summary>
/// Finds the programs that a subject's command may start, without running it. The search looks through shell scripts
/// and through wrappers such as <c>env</c>.
/// </summary>
/// <remarks>
/// The result is only a guess. The launch checks it, since a count fails if an uncounted process does the work.
/// </remarks>
internal static partial class StartedPrograms
{
    private const int DeepestWrapper = 4;
    private const int ScriptBytes = 64 * 1024;

    private static readonly TimeSpan VersionTimeout = TimeSpan.FromSeconds(30);
    private static readonly string[] Wrappers = ["sh", "bash", "dash", "zsh", "env", "nice", "taskset"];

    /// <summary>
    /// Returns the command's program, its interpreter, and every word of a wrapper's arguments or of a shell script,
    /// since any of those words may name a program.
    /// </summary>
    public static List<StartedProgram> Of(Subject subject)
    {
        List<StartedProgram> found = [];
        var command = SubjectProgram.CommandOf(subject);
        Add(command[0], 0);
        if (IsWrapper(command[0]))
        {
            // An argument may be a path, which can contain spaces, or a command line for a shell. Both are tried.
            foreach (var argument in command.Skip(1))
            {
                Add(argument, 1);
                AddWords(argument, 1);
            }
        }

        return found;

        void AddWords(string text, int depth)
        {
            foreach (var word in Word().Matches(Comment().Replace(text, "")).Select(match => match.Value).Distinct())
            {
                Add(word, depth);
            }
        }

        void Add(string word, int depth)
        {
            var path = SubjectProgram.Find(word, subject) ?? Path.Combine(subject.WorkingDirectory, word);
            if (depth > DeepestWrapper || found.Exists(program => program.Word == word))
            {
                return;
            }

            found.Add(new(word, File.Exists(path) ? path : null));
            var text = File.Exists(path) ? Encoding.UTF8.GetString(ReadFirstBytes(path, ScriptBytes)) : "";
            var interpreter = text.StartsWith("#!", StringComparison.Ordinal) ? text[2..].Split('\n')[0] : "";
            AddWords(interpreter, depth + 1);
            if (Shell().IsMatch(interpreter) || Path.GetExtension(path) is ".sh" or ".cmd")
            {
                AddWords(text, depth + 1);
            }
        }
    }

    /// <summary>
    /// Returns the file of the runtime with this name, or null if none of the programs names it. A word that leads to
    /// no file, such as a script's <c>$HOME/bin/java</c>, stands for the runtime on PATH.
    /// </summary>
    public static string? RuntimeAmong(List<StartedProgram> programs, string name, Subject subject)
    {
        var mentions = programs.FindAll(program =>
            program.HasName(name) && Path.GetExtension(program.Word) is "" or ".exe"
        );
        if (mentions.Count == 0)
        {
            return null;
        }

        var runtime = mentions.Select(program => program.File).FirstOrDefault(file => file is not null);
        return runtime ?? SubjectProgram.Find(name, subject);
    }

    /// <summary>
    /// Runs a program with an option such as <c>--version</c>, and returns the version number that it prints on either
    /// stream.
    /// </summary>
    public static async Task<string> VersionAsync(string program, string option, CancellationToken cancellation)
    {
        try
        {
            var result = await new ExternalProgram([program, option]).RunAsync(VersionTimeout, cancellation);
            var version = Version().Match(result.StandardOutput + result.StandardError);
            return result.IsSuccess && version.Success
                ? version.Groups[1].Value
                : throw new CountingException($"`{program} {option}` tells no version");
        }
        catch (Exception cause) when (cause is Win32Exception or TimeoutException)
        {
            throw new CountingException($"`{program} {option}` failed: {cause.Message}", cause);
        }
    }

    /// <summary>Returns the first bytes of a file, or an empty array if the file cannot be read.</summary>
    public static byte[] ReadFirstBytes(string path, int mostBytes)
    {
        try
        {
            // A device or a pipe, such as /dev/stdin, has no length, and reading it could block.
            var target = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
            var start = new byte[Math.Min(mostBytes, new FileInfo(target).Length)];
            if (start.Length > 0)
            {
                using var file = File.OpenRead(target);
                file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            }

            return start;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private static bool IsWrapper(string program) => Wrappers.Contains(Path.GetFileName(program));

    [GeneratedRegex(@"[\w@./+-]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?m)(?:^|\s)#.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\b(?:ba|da|z)?sh\b")]
    private static partial Regex Shell();

    /// <summary>Matches the number in <c>v20.1.0</c>, <c>valgrind-3.19.0</c> and <c>openjdk version "21"</c>.</summary>
    [GeneratedRegex("""(?m)(?:^v|^valgrind-|version ")([0-9][\w.]*)""")]
    private static partial Regex Version();
}

/// <summary>A word of a command or a script that may name a program.</summary>
/// <param name="File">The file that the word names, with links followed, or null if there is no such file.</param>
internal sealed record StartedProgram(string Word, string? File)
{
    public bool HasName(string name) =>
        Path.GetFileNameWithoutExtension(Word) == name || Path.GetFileNameWithoutExtension(File) == name;
}

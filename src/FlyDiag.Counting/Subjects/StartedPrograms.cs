using System.ComponentModel;
using System.Text;
using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Subjects;

/// <summary>Looks through shell scripts and <c>env</c> for what a command may start, without running it.</summary>
/// <remarks>
/// It is a guess. The launch checks it, since a process that works and is not counted fails the count.
/// </remarks>
internal static partial class StartedPrograms
{
    private const int DeepestWrapper = 4;
    private const int ScriptBytes = 64 * 1024;

    private static readonly TimeSpan VersionPatience = TimeSpan.FromSeconds(30);
    private static readonly string[] Wrappers = ["sh", "bash", "dash", "zsh", "env", "nice", "taskset"];

    /// <summary>The command's program, its interpreter, and each word of a wrapper.</summary>
    public static List<StartedProgram> Of(Subject subject)
    {
        List<StartedProgram> found = [];
        var command = SubjectProgram.CommandOf(subject);
        Add(command[0], 0);
        if (IsWrapper(command[0]))
        {
            // An argument is a path, which may have spaces, or a line for a shell.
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
            var text = File.Exists(path) ? Encoding.UTF8.GetString(StartOf(path, ScriptBytes)) : "";
            var interpreter = text.StartsWith("#!", StringComparison.Ordinal) ? text[2..].Split('\n')[0] : "";
            AddWords(interpreter, depth + 1);
            if (Shell().IsMatch(interpreter) || Path.GetExtension(path) is ".sh" or ".cmd")
            {
                AddWords(text, depth + 1);
            }
        }
    }

    /// <summary>
    /// The file of a runtime that they name, or null. A script's <c>$HOME/bin/java</c> stands for PATH's.
    /// </summary>
    public static string? RuntimeAmong(List<StartedProgram> programs, string name, Subject subject) =>
        programs.FindAll(program => program.IsCalled(name) && Path.GetExtension(program.Word) is "" or ".exe")
            is { Count: > 0 } named
            ? named.Select(program => program.File).FirstOrDefault(file => file is not null)
                ?? SubjectProgram.Find(name, subject)
            : null;

    /// <summary>What a runtime prints for <c>--version</c> or the like, on either stream.</summary>
    public static async Task<string> VersionAsync(string program, string option, CancellationToken cancellation)
    {
        try
        {
            var result = await new ExternalProgram([program, option]).RunAsync(VersionPatience, cancellation);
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

    /// <summary>Gives the first bytes of a file, and none if it cannot be read.</summary>
    public static byte[] StartOf(string path, int mostBytes)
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

    /// <summary>As in <c>v20.1.0</c>, <c>valgrind-3.19.0</c> and <c>openjdk version "21"</c>.</summary>
    [GeneratedRegex("""(?m)(?:^v|^valgrind-|version ")([0-9][\w.]*)""")]
    private static partial Regex Version();
}

/// <param name="File">What the word names, with links followed; null if nothing.</param>
internal sealed record StartedProgram(string Word, string? File)
{
    public bool IsCalled(string name) =>
        Path.GetFileNameWithoutExtension(Word) == name || Path.GetFileNameWithoutExtension(File) == name;
}

using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Counting;

/// <summary>Resolves a subject's command, programs and environment variables without starting the subject.</summary>
internal static class SubjectProgram
{
    /// <summary>
    /// Returns the command with its placeholders filled in, except for <c>{scratch}</c>, which has a value only in a
    /// launch.
    /// </summary>
    public static IReadOnlyList<string> CommandOf(Subject subject) =>
        new Placeholders(subject, () => "{scratch}").Expand().Command;

    /// <summary>Returns the file that the command runs, with links followed, or null if there is none.</summary>
    public static string? PathOf(Subject subject) => Find(CommandOf(subject)[0], subject);

    /// <summary>
    /// Finds a program as the subject would, and returns its file with links followed, or null if there is none.
    /// </summary>
    public static string? Find(string program, Subject subject) =>
        ProgramPath.Find(program, subject.WorkingDirectory, VariableOf(subject, "PATH")) is { } path
            ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path
            : null;

    /// <summary>
    /// Returns the value that the subject sets for an environment variable, or else the value that it inherits.
    /// </summary>
    public static string? VariableOf(Subject subject, string name) =>
        new Placeholders(subject, () => "{scratch}").Expand().Environment.GetValueOrDefault(name)
        ?? Environment.GetEnvironmentVariable(name);
}

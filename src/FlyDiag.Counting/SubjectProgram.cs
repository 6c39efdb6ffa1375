using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Counting;

/// <summary>What a subject's command starts.</summary>
internal static class SubjectProgram
{
    /// <summary>With its placeholders filled in, but for <c>{scratch}</c>, which only a launch has.</summary>
    public static IReadOnlyList<string> CommandOf(Subject subject) =>
        new Placeholders(subject, () => "{scratch}").Expand().Command;

    /// <summary>The file that runs, with links followed; null if there is none.</summary>
    public static string? PathOf(Subject subject) => Find(CommandOf(subject)[0], subject);

    /// <summary>The same for any program, as the subject would find it.</summary>
    public static string? Find(string program, Subject subject) =>
        ProgramPath.Find(program, subject.WorkingDirectory, VariableOf(subject, "PATH")) is { } path
            ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path
            : null;

    /// <summary>The subject's own value, or else the one that it inherits.</summary>
    public static string? VariableOf(Subject subject, string name) =>
        new Placeholders(subject, () => "{scratch}").Expand().Environment.GetValueOrDefault(name)
        ?? Environment.GetEnvironmentVariable(name);
}

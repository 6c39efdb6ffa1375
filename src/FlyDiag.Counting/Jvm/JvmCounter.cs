using System.Text;
using FlyDiag.Counting.Agents;
using FlyDiag.Counting.Subjects;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Jvm;

/// <summary>Counts bytecode instructions, through an agent that rewrites each class as it loads.</summary>
internal sealed class JvmCounter : ICounter
{
    private const string OptionsVariable = "JAVA_TOOL_OPTIONS";
    private const int Slowdown = 8;

    /// <summary>
    /// These flags turn the optimizing compiler off, because it removes allocations and whole calls, starting at a
    /// moment that differs in each launch. They also send the JVM's messages to standard error, because standard output
    /// belongs to the protocol.
    /// </summary>
    private const string JvmFlags =
        "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+DisplayVMOutputToStderr";

    public async Task<string?> NameForAsync(Subject subject, CancellationToken cancellation) =>
        JavaOf(subject) is { } java
            ? $"JVM {await StartedPrograms.VersionAsync(java, "-version", cancellation)}"
            : null;

    public async Task<CountedSubject> PrepareAsync(
        Subject subject,
        string scratch,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var java = JavaOf(subject) ?? throw new CountingException("its command starts no java");
        var javac = SubjectProgram.Find(Path.Combine(Path.GetDirectoryName(java)!, "javac"), subject)
            ?? throw new CountingException($"the counter is compiled with javac, and there is none beside {java}");
        var kotlinCompiler = SubjectProgram
            .CommandOf(subject)
            .SelectMany(argument => argument.Split(Path.PathSeparator))
            .Where(path => Path.GetFileName(path) == "kotlin-compiler.jar")
            .Select(path => Path.GetFullPath(path, subject.WorkingDirectory))
            .FirstOrDefault(File.Exists);
        var agent = await AgentBuild.GetAsync(javac, kotlinCompiler, note, cancellation);
        await File.WriteAllLinesAsync(
            Path.Combine(scratch, "rewriter.path"),
            kotlinCompiler is null ? [agent.Classes] : [agent.Classes, kotlinCompiler],
            cancellation
        );

        var environment = subject.Environment.ToDictionary();
        var existingOptions = SubjectProgram.VariableOf(subject, OptionsVariable);
        environment[OptionsVariable] = $"{existingOptions} {JvmFlags} \"-javaagent:{agent.Jar}={scratch}\"".Trim();

        // On Linux the JVM decodes paths by the locale, and a container's locale is often plain ASCII.
        if (OperatingSystem.IsLinux() && !Ascii.IsValid(environment[OptionsVariable]))
        {
            environment["LC_ALL"] = "C.UTF-8";
        }

        var agents = new AgentFolder(scratch, "JVM", subject);
        return new(SlowedSubject.Of(subject, Slowdown) with { Environment = environment }, (_, token) =>
            agents.ReadAsync(token)
        );
    }

    private static string? JavaOf(Subject subject) =>
        StartedPrograms.RuntimeAmong(StartedPrograms.Of(subject), "java", subject);
}

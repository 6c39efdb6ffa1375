using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Counting.Subjects;
using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.DotNet;

/// <summary>The assembly that a subject's command starts, and the .NET runtime on which it runs.</summary>
/// <param name="Root">The folder of the <c>dotnet</c> program.</param>
/// <param name="Runtime">The name of the runtime's folder, which is its version.</param>
internal sealed record DotNetProgram(string Assembly, IReadOnlyList<string> Arguments, string Root, string Runtime)
{
    public const string Host = "dotnet";
    public const string Runtimes = "shared/Microsoft.NETCore.App";

    private const string RuntimeConfigExtension = ".runtimeconfig.json";
    private const int OldestRuntime = 8;

    /// <summary>
    /// A launcher is about a tenth of this size. A larger program holds more than the path of an assembly, and is not
    /// treated as a launcher.
    /// </summary>
    private const int MostLauncherBytes = Limits.Megabyte;

    /// <summary>
    /// The number of bytes that are searched for the bundle signature. The host of a self-contained single file
    /// includes the runtime, and is about 12 MB.
    /// </summary>
    private const int MostHostBytes = 32 * Limits.Megabyte;

    private static readonly byte[] BundleSignature = Convert.FromHexString(
        "8B1202B96A612038727B930214D7A03213F5B9E6EFAE3318EE3B2DCE24B36AAE"
    );

    /// <summary>The launcher (apphost) that the command starts, if it lies beside the assembly, or else null.</summary>
    public string? Launcher { get; private init; }

    /// <summary>Returns the subject's .NET program, or null if the subject is not one.</summary>
    public static DotNetProgram? Of(Subject subject)
    {
        if (SubjectProgram.PathOf(subject) is not { } program)
        {
            return null;
        }

        var arguments = SubjectProgram.CommandOf(subject).Skip(1).ToList();
        if (Path.GetFileNameWithoutExtension(program) != Host)
        {
            if (AssemblyLaunchedBy(program) is not { } launchedAssembly)
            {
                return null;
            }

            var launched = Of(launchedAssembly, arguments, RootFor(subject), subject);
            var isBesideAssembly = Path.GetDirectoryName(program) == Path.GetDirectoryName(launched.Assembly);
            return launched with { Launcher = isBesideAssembly ? program : null };
        }

        var hostArguments = arguments is ["exec", ..] ? arguments[1..] : arguments;
        if (hostArguments is [var first, .. var rest] && first.EndsWith(".dll", StringComparison.OrdinalIgnoreCase))
        {
            var assembly = Path.GetFullPath(first, subject.WorkingDirectory);
            return Of(assembly, rest, Path.GetDirectoryName(program)!, subject);
        }

        throw new CountingException(
            "its command does not name the assembly that runs; start it as 'dotnet SERVER.dll', or by its launcher"
        );
    }

    /// <summary>
    /// Returns advice on what to change if the command starts .NET in a way that hides the assemblies, or else null.
    /// </summary>
    public static string? WhyHidden(Subject subject)
    {
        var started = StartedPrograms.Of(subject);
        var files = started.Select(program => program.File).OfType<string>().ToList();
        if (files.Exists(IsSingleFile))
        {
            return "it is a single-file .NET program, whose assemblies cannot be rewritten; "
                + "build it without PublishSingleFile and --self-contained";
        }

        var startsDotNet =
            started.Exists(program => program.HasName(Host))
            || files.Exists(file => AssemblyLaunchedBy(file) is not null);
        return startsDotNet
            ? "a script starts its .NET program, which hides the assembly that runs; set 'command' to "
                + "[\"dotnet\", \"SERVER.dll\"], and put the script's variables in 'env'"
            : null;
    }

    /// <summary>
    /// Chooses the installed runtime for an assembly, from its runtimeconfig.json and the roll-forward policy.
    /// </summary>
    private static DotNetProgram Of(string assembly, List<string> arguments, string root, Subject subject)
    {
        assembly = File.Exists(assembly)
            ? File.ResolveLinkTarget(assembly, returnFinalTarget: true)?.FullName ?? assembly
            : throw new CountingException($"{assembly} does not exist");
        var options = OptionsOf(Path.ChangeExtension(assembly, RuntimeConfigExtension));
        var wanted = VersionOf((string?)(options?["framework"] ?? options?["frameworks"]?[0])?["version"])
            ?? throw new CountingException("it brings its own copy of .NET; build it without --self-contained");
        var rollForward = SubjectProgram.VariableOf(subject, "DOTNET_ROLL_FORWARD") ?? (string?)options!["rollForward"];
        var installed = Directory
            .GetDirectories(Path.Combine(root, Runtimes))
            .Select(folder => (Name: Path.GetFileName(folder), Version: VersionOf(Path.GetFileName(folder))!))
            .Where(runtime => runtime.Version >= wanted)
            .OrderBy(runtime => runtime.Version)
            .ToList();
        if (installed.Count == 0)
        {
            throw new CountingException($"it needs .NET {wanted}, which is not in {root}");
        }

        var chosen = "LatestMajor".Equals(rollForward, StringComparison.OrdinalIgnoreCase)
            ? installed[^1]
            : installed.FindLast(runtime => runtime.Version.Major == installed[0].Version.Major);
        return chosen.Version.Major >= OldestRuntime
            ? new DotNetProgram(assembly, arguments, root, chosen.Name)
            : throw new CountingException(
                $"it runs on .NET {chosen.Name}, and counting needs {OldestRuntime} or later"
            );
    }

    private static JsonNode? OptionsOf(string path)
    {
        try
        {
            var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip };
            return JsonNode.Parse(File.ReadAllText(path), documentOptions: lenient)?["runtimeOptions"];
        }
        catch (Exception cause) when (cause is IOException or JsonException)
        {
            throw new CountingException($"{path} cannot be read: {cause.Message}", cause);
        }
    }

    private static Version? VersionOf(string? text) =>
        Version.TryParse(text?.Split('-')[0], out var version) ? version : null;

    /// <summary>
    /// Returns the assembly that a launcher starts, or null if the program is not a launcher. An apphost, which a
    /// tool's launcher also is, contains the path from its own folder to the assembly.
    /// </summary>
    private static string? AssemblyLaunchedBy(string program)
    {
        if (new FileInfo(program).Length > MostLauncherBytes)
        {
            return null;
        }

        var content = Encoding.UTF8.GetString(StartedPrograms.ReadFirstBytes(program, MostLauncherBytes));
        return content
            .Split('\0', StringSplitOptions.RemoveEmptyEntries)
            .Where(text => text.EndsWith(".dll", StringComparison.Ordinal))
            .Select(text => Path.GetFullPath(text, Path.GetDirectoryName(program)!))
            .FirstOrDefault(path => File.Exists(Path.ChangeExtension(path, RuntimeConfigExtension)));
    }

    /// <summary>
    /// Returns whether the program is a single-file bundle. Every apphost contains a fixed signature, and right before
    /// it the offset of its bundle, which is 0 if there is no bundle.
    /// </summary>
    private static bool IsSingleFile(string program)
    {
        var start = StartedPrograms.ReadFirstBytes(program, MostHostBytes);
        var signature = start.AsSpan().IndexOf(BundleSignature);
        return signature >= sizeof(long) && BitConverter.ToInt64(start, signature - sizeof(long)) != 0;
    }

    /// <summary>
    /// Returns the .NET installation that a launcher uses: the one in DOTNET_ROOT, or else the one that runs the
    /// harness.
    /// </summary>
    private static string RootFor(Subject subject) =>
        SubjectProgram.VariableOf(subject, "DOTNET_ROOT") is { } root && Directory.Exists(Path.Combine(root, Runtimes))
            ? root
            : Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
}

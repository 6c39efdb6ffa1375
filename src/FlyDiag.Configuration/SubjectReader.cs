using FlyDiag.Highlighting;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Configuration;

/// <summary>Reads one <c>[[subject]]</c> table of the configuration.</summary>
internal static class SubjectReader
{
    public static IReadOnlyList<string> Keys { get; } =
    [
        "name",
        "language",
        "command",
        "build",
        "timeout",
        "startup_timeout",
        "idle_timeout",
        "quiet",
        "patience",
        "warmup",
        "diagnostics",
        "env",
        "initialization_options",
        "settings",
        "after_initialized",
        "ready",
        "done",
        "project_files",
        "prepare",
        "pipeline",
        "project",
        "classpath",
        "analyzers",
        "package",
        "versions",
        "install",
    ];

    public static SubjectSettings Read(TomlSection section, string directory)
    {
        var name = section.Text("name") ?? throw section.Missing("name");
        var pipeline = section.Choice("pipeline", Pipeline.Names);
        var settings = pipeline is null ? ReadCommand(section, name) : ReadPipeline(section, pipeline, directory);

        // A configured variable takes precedence over the one that a built-in pipeline comes with.
        var environment = section.TextTable("env");
        foreach (var (variable, value) in settings.Environment)
        {
            environment.TryAdd(variable, value);
        }

        return settings with
        {
            Name = name,
            Build = section.Text("build"),
            Releases = ReleaseSource.Read(section, name, settings),
            Prepare = section.Text("prepare"),
            Environment = environment,
            InitializationOptions = section.Json("initialization_options"),
            Settings = section.Json("settings"),
            AfterInitialized =
            [
                .. section.Sections("after_initialized", ["method", "params", "request"]).Select(ReadMessage),
            ],
            Ready = ReadSignal(section, "ready"),
            Done = ReadSignal(section, "done"),
            ProjectFiles = ReadProjectFiles(section, directory),
            Diagnostics = Enum.Parse<DiagnosticsMode>(
                section.Choice("diagnostics", ["auto", "push", "pull"]) ?? "auto",
                ignoreCase: true
            ),
            Times = ReadTimes(section, settings.Times),
        };
    }

    private static SubjectTimes ReadTimes(TomlSection section, SubjectTimes defaults)
    {
        var timeout = section.Seconds("timeout") ?? defaults.Timeout;
        return new SubjectTimes
        {
            Timeout = timeout,
            StartupTimeout = section.Seconds("startup_timeout") ?? 2 * timeout,
            IdleTimeout = section.Seconds("idle_timeout") ?? defaults.IdleTimeout,
            Quiet = section.Seconds("quiet") ?? defaults.Quiet,
            Patience = section.Seconds("patience") ?? defaults.Patience,
            WarmupWindow = section.Seconds("warmup") ?? defaults.WarmupWindow,
        };
    }

    private static ClientMessage ReadMessage(TomlSection section) =>
        new(
            section.Text("method") ?? throw section.Missing("method"),
            section.Json("params"),
            section.IsTrue("request")
        );

    private static Signal? ReadSignal(TomlSection subject, string key)
    {
        if (subject.Section(key, ["notification", "params", "progress"]) is not { } section)
        {
            return null;
        }

        var signal = new Signal(section.Text("notification"), section.Json("params"), section.Text("progress"));
        var isNotification = signal is { Notification: not null, Progress: null };
        var isProgress = signal is { Notification: null, Params: null, Progress: not null };
        if (!isNotification && !isProgress)
        {
            throw subject.ErrorAt(
                key,
                $"'{key}' needs either a 'notification', perhaps with 'params', or a 'progress'"
            );
        }

        return signal;
    }

    private static SubjectSettings ReadCommand(TomlSection section, string name)
    {
        RejectKeys(
            section,
            ["project", "classpath", "analyzers"],
            "needs a built-in 'pipeline' instead of a 'command'"
        );
        var command = section.Texts("command") ?? throw section.Missing("command");
        return new SubjectSettings
        {
            Name = name,
            Language = section.Text("language") ?? throw section.Missing("language"),
            Command = command is [{ Length: > 0 }, ..]
                ? command
                : throw section.ErrorAt("command", "'command' must begin with a program"),
        };
    }

    private static SubjectSettings ReadPipeline(TomlSection section, string pipeline, string directory)
    {
        RejectKeys(section, ["command"], "cannot be used with 'pipeline'; a subject has one or the other");
        var language = section.Choice("language", [BuiltInSubjects.CSharp, BuiltInSubjects.Kotlin])
            ?? BuiltInSubjects.CSharp;

        // This call is only a check: it throws if the language does not have the pipeline.
        section.Choice("pipeline", BuiltInSubjects.PipelinesOf(language));
        if (language == BuiltInSubjects.Kotlin)
        {
            RejectKeys(section, ["analyzers"], "is for C# only");
            return BuiltInSubjects.Of(language, pipeline) with
            {
                Project = KotlinProjectReader.Folder(section, directory),
                ClassPath = KotlinProjectReader.ClassPath(section, directory),
            };
        }

        RejectKeys(section, ["classpath"], "is for Kotlin only, and this subject's 'language' is csharp");
        return BuiltInSubjects.Of(language, pipeline) with
        {
            Project = section.ExistingFile("project", directory),
            Analyzers = section.Texts("analyzers") ?? [],
        };
    }

    /// <summary>
    /// Reads <c>project_files</c>, which is either a table of file names and their texts, or a list of files to copy.
    /// </summary>
    private static SortedDictionary<string, string> ReadProjectFiles(TomlSection section, string directory)
    {
        const string key = "project_files";
        var files = section.IsTable(key)
            ? section.TextTable(key)
            : new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var path in section.IsTable(key) ? [] : section.Texts(key) ?? [])
        {
            files[Path.GetFileName(path)] = section.ReadFile(key, Path.GetFullPath(path, directory));
        }

        if (files.Keys.FirstOrDefault(IsInvalidWorkspacePath) is { } invalid)
        {
            throw section.ErrorAt(key, $"'{invalid}' must be a file's path inside the workspace");
        }

        return files;
    }

    private static bool IsInvalidWorkspacePath(string name) =>
        Path.IsPathRooted(name) || name.Split('/', '\\').Any(part => part is ".." or "");

    private static void RejectKeys(TomlSection section, string[] keys, string reason)
    {
        if (keys.FirstOrDefault(section.Has) is { } key)
        {
            throw section.ErrorAt(key, $"'{key}' {reason}");
        }
    }
}

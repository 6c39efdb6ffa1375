namespace FlyDiag.Configuration;

/// <summary>
/// Ready-made subjects for well-known servers. Each is a TOML file in the folder Presets, embedded in this assembly.
/// </summary>
internal static class Presets
{
    private const string Extension = ".toml";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(Presets)
            .Assembly.GetManifestResourceNames()
            .Select(name => name[..^Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    public static string TextOf(string name)
    {
        using var reader = new StreamReader(typeof(Presets).Assembly.GetManifestResourceStream(name + Extension)!);
        return reader.ReadToEnd();
    }

    /// <summary>
    /// Returns the name of the preset whose program a command starts, or null. The command may name the program by a
    /// path, or start it through a launcher such as npx.
    /// </summary>
    public static string? For(IReadOnlyList<string> command)
    {
        var programs = command.Take(3).Select(Path.GetFileNameWithoutExtension).ToList();
        return Names.FirstOrDefault(name => programs.Contains(SubjectOf(name).Command![0]));
    }

    /// <summary>
    /// Returns the command that installs a preset's server, or null if the server comes from the system's packages.
    /// </summary>
    public static string? InstallCommandOf(string name)
    {
        // A preset's first line is a comment. It holds either the command, or a sentence that ends in a full stop.
        var comment = TextOf(name).Split('\n')[0]["# ".Length..];
        return comment.EndsWith('.') ? null : comment;
    }

    public static SubjectSettings SubjectOf(string name) =>
        ConfigReader.Parse(name + Extension, TextOf(name)).Subjects[0];
}

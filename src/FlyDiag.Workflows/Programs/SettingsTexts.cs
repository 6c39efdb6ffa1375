using System.Text.Json.Nodes;
using FlyDiag.Configuration;

namespace FlyDiag.Workflows.Programs;

/// <summary>Lists or rewrites the strings in a subject's settings that may name its files.</summary>
internal static class SettingsTexts
{
    /// <summary>Returns the strings that are passed to the running server.</summary>
    public static List<string> OfLaunch(SubjectSettings settings)
    {
        List<string> texts = [];
        MapLaunch(settings, (text, _) =>
        {
            texts.Add(text);
            return text;
        });
        return texts;
    }

    /// <summary>
    /// Rewrites every string that may name a file, except <c>project</c> and <c>classpath</c>. Those two are input,
    /// like the measured files.
    /// </summary>
    /// <param name="map">Takes a string and whether a shell reads it, and returns the replacement.</param>
    public static SubjectSettings Map(SubjectSettings settings, Func<string, bool, string> map) =>
        MapLaunch(settings, map) with
        {
            Build = settings.Build is { } build ? map(build, true) : null,
            Prepare = settings.Prepare is { } prepare ? map(prepare, true) : null,
            ProjectFiles = settings.ProjectFiles.ToDictionary(file => file.Key, file => map(file.Value, false)),
        };

    private static SubjectSettings MapLaunch(SubjectSettings settings, Func<string, bool, string> map)
    {
        return settings with
        {
            Command = settings
                .Command?.Select((word, index) => map(word, IsShellLine(settings.Command, index)))
                .ToList(),
            Analyzers = [.. settings.Analyzers.Select(path => map(path, false))],
            Environment = settings.Environment.ToDictionary(entry => entry.Key, entry => map(entry.Value, false)),
            InitializationOptions = MapJson(settings.InitializationOptions),
            Settings = MapJson(settings.Settings),
            AfterInitialized =
            [
                .. settings.AfterInitialized.Select(message => message with { Params = MapJson(message.Params) }),
            ],
        };

        JsonNode? MapJson(JsonNode? node) =>
            node switch
            {
                JsonObject table => new JsonObject(
                    table.Select(entry => KeyValuePair.Create(entry.Key, MapJson(entry.Value)))
                ),
                JsonArray items => new JsonArray([.. items.Select(MapJson)]),
                JsonValue value when value.TryGetValue<string>(out var text) => map(text, false),
                _ => node?.DeepClone(),
            };
    }

    /// <summary>Returns whether a word of a command is the argument of a shell's <c>-c</c> option.</summary>
    private static bool IsShellLine(IReadOnlyList<string> command, int index) =>
        index >= 2
        && command[index - 1] is ['-', not '-', .., 'c'] or "-c"
        && command.Take(index).Any(CommandWords.IsShell);
}

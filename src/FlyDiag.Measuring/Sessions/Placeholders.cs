using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Sessions;

/// <summary>
/// Replaces placeholders for folders, such as <c>{workspace}</c>, in a subject's command, environment, settings and
/// configured messages.
/// </summary>
internal sealed partial class Placeholders(Subject subject, Func<string> scratch)
{
    public Subject Expand() =>
        subject with
        {
            Command = [.. subject.Command.Select(Expand)],
            Environment = subject.Environment.ToDictionary(
                variable => variable.Key,
                variable => Expand(variable.Value)
            ),
            InitializationOptions = Expand(subject.InitializationOptions),
            Settings = Expand(subject.Settings),
            AfterInitialized =
            [
                .. subject.AfterInitialized.Select(message => message with { Params = Expand(message.Params) }),
            ],
        };

    private string Expand(string text) =>
        Placeholder()
            .Replace(text, match => match.Value switch
                {
                    "{workspace}" => subject.Workspace,
                    "{workspace_uri}" => DocumentUri.Of(subject.Workspace),
                    "{release}" => subject.Root,
                    _ => scratch(),
                });

    private JsonNode? Expand(JsonNode? node) =>
        node switch
        {
            JsonObject table => new JsonObject(
                table.Select(entry => KeyValuePair.Create(entry.Key, Expand(entry.Value)))
            ),
            JsonArray items => new JsonArray([.. items.Select(Expand)]),
            JsonValue value when value.TryGetValue<string>(out var text) => Expand(text),
            _ => node?.DeepClone(),
        };

    [GeneratedRegex(@"\{(workspace|workspace_uri|release|scratch)\}")]
    private static partial Regex Placeholder();
}

using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis.Classification;
using static Microsoft.CodeAnalysis.Classification.ClassificationTypeNames;

namespace FlyDiag.Server;

/// <summary>
/// Roslyn's classifications as the protocol's tokens. Names only: an editor's grammar colours the rest.
/// </summary>
internal static class SemanticTokens
{
    public const string Method = "textDocument/semanticTokens/full";

    private static readonly (string Type, string[] Classifications)[] Types =
    [
        ("namespace", [NamespaceName]),
        ("class", [ClassName, RecordClassName]),
        ("struct", [StructName, RecordStructName]),
        ("interface", [InterfaceName]),
        ("enum", [EnumName]),
        ("type", [DelegateName]),
        ("typeParameter", [TypeParameterName]),
        ("parameter", [ParameterName]),
        ("variable", [LocalName, FieldName, ConstantName, Identifier]),
        ("property", [PropertyName]),
        ("enumMember", [EnumMemberName]),
        ("event", [EventName]),
        ("method", [MethodName, ExtensionMethodName]),
    ];

    private static readonly Dictionary<string, int> TypeOf = Types
        .SelectMany((type, index) => type.Classifications.Select(name => KeyValuePair.Create(name, index)))
        .ToDictionary();

    public static JsonObject Capability() =>
        new()
        {
            ["legend"] = new JsonObject
            {
                ["tokenTypes"] = new JsonArray([.. Types.Select(type => (JsonNode)type.Type)]),
                ["tokenModifiers"] = new JsonArray(),
            },
            ["full"] = true,
        };

    public static JsonObject Of(IEnumerable<ClassifiedSpan> spans, Positions positions)
    {
        List<int> data = [];
        var (line, character) = (0, 0);
        foreach (var span in spans.Where(span => TypeOf.ContainsKey(span.ClassificationType)))
        {
            var at = positions.LinePositionOf(span.TextSpan.Start);
            var step = at.Line == line ? at.Character - character : at.Character;
            data.AddRange(at.Line - line, step, span.TextSpan.Length, TypeOf[span.ClassificationType], 0);
            (line, character) = (at.Line, at.Character);
        }

        return new JsonObject { ["data"] = JsonValue.Create(data) };
    }
}

using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis.Classification;
using static Microsoft.CodeAnalysis.Classification.ClassificationTypeNames;

namespace FlyDiag.Server;

/// <summary>
/// Converts Roslyn's classifications to the protocol's semantic tokens. Only names become tokens, because an editor's
/// own grammar colours the rest.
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

    private static readonly Dictionary<string, int> TypeIndexByClassification = Types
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
        foreach (var span in spans.Where(span => TypeIndexByClassification.ContainsKey(span.ClassificationType)))
        {
            var start = positions.LinePositionOf(span.TextSpan.Start);
            var deltaStart = start.Line == line ? start.Character - character : start.Character;
            var typeIndex = TypeIndexByClassification[span.ClassificationType];

            // A token is five numbers: its line and column relative to the previous token, its length, its type and its
            // modifiers.
            data.AddRange(start.Line - line, deltaStart, span.TextSpan.Length, typeIndex, 0);
            (line, character) = (start.Line, start.Character);
        }

        return new JsonObject { ["data"] = JsonValue.Create(data) };
    }
}

namespace FlyDiag.Measuring.Requests;

internal static class RequestCatalog
{
    public static IReadOnlyList<string> Names { get; } = [.. All().Select(request => request.Name)];

    /// <summary>New ones, since a request remembers its last reply.</summary>
    public static List<IRequest> Of(IEnumerable<string> names) => [.. All().Where(one => names.Contains(one.Name))];

    private static IRequest[] All() => [new SemanticTokensRequest(), new CompletionRequest(), new HoverRequest()];
}

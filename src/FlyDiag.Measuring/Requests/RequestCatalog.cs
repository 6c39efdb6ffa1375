namespace FlyDiag.Measuring.Requests;

/// <summary>Lists the requests that can be timed along with an edit.</summary>
internal static class RequestCatalog
{
    public static IReadOnlyList<string> Names { get; } = [.. All().Select(request => request.Name)];

    /// <summary>
    /// Creates the requests with these names. The instances are new, because a request remembers its last reply
    /// in order to check the next one against it.
    /// </summary>
    public static List<IRequest> Of(IEnumerable<string> names) =>
        [.. All().Where(request => names.Contains(request.Name))];

    private static IRequest[] All() => [new SemanticTokensRequest(), new CompletionRequest(), new HoverRequest()];
}

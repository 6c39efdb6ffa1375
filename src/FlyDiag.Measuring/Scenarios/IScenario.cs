namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// One kind of timed change. To add one, implement this and name it in <see cref="ScenarioCatalog"/>.
/// </summary>
internal interface IScenario
{
    /// <summary>Where the case's text takes each sample's marker.</summary>
    MarkedText TextOf(Document document);

    /// <summary>Brings the editor to the state before the change. Not timed.</summary>
    Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation);

    /// <summary>The timed change, and the list that ends it.</summary>
    Change ChangeOf(Editor editor, string marker);
}

/// <summary>Messages that are sent in one piece, and what the subject must then report.</summary>
internal sealed record Change(IReadOnlyList<object> Messages, int Version, Expectation Expectation);

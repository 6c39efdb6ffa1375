using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Sends all but the last key of a change at a fixed pace, whatever the subject does meanwhile, and records the
/// diagnostics that an editor would show between the keys.
/// </summary>
internal sealed class Typist(Session session, EditorDocument document, Puller puller, Screen screen)
{
    public async Task TypeAsync(EditorChange change, TimeSpan timeout, CancellationToken cancellation)
    {
        foreach (var key in change.EarlierKeys)
        {
            screen.Keys.Add(await session.SendAsync([key, .. puller.AfterChange()], timeout, cancellation));
            var next = change.Keystroke * screen.Keys.Count;
            while (next - Stopwatch.GetElapsedTime(screen.Keys[0]) is { Ticks: > 0 } left)
            {
                Take(await session.NextEventAsync(left, cancellation));
            }
        }
    }

    private void Take(ServerEvent? next)
    {
        switch (next)
        {
            case Published pushed when !puller.IsUsed && document.Uri.IsSpelledBy(pushed.Uri):
                screen.Show(pushed.Arrived, pushed.Diagnostics);
                break;
            case Replied reply when puller.Take(reply) && puller is { IsWaitingForList: false, WasRefused: false }:
                screen.Show(reply.Arrived, puller.List);
                break;
            case PullRequested invitation:
                puller.Take(invitation);
                break;
        }
    }
}

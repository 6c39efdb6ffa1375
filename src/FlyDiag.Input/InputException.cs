namespace FlyDiag.Input;

/// <summary>
/// Bad usage or input. The message is one line that names the cause, and is shown to the user as it is.
/// </summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);

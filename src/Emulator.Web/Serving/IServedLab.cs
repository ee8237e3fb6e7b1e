using Emulator.Labs;
using Emulator.Web.Decoding;

namespace Emulator.Web.Serving;

/// <summary>The lab behind the page. The server makes one call at a time.</summary>
internal interface IServedLab
{
    /// <summary>With the events so far, to be saved as a lab file.</summary>
    Lab Saved { get; }

    byte[] Document();

    /// <summary>Changes nothing if it throws an <see cref="Model.InputException"/>.</summary>
    void Apply(Edit edit);

    /// <summary>Null if there is no such message.</summary>
    Decode? Decode(int message);
}

using Emulator.Labs.Documents;
using Emulator.Labs.Keys;

namespace Emulator.Labs.Reading;

/// <summary>An entry of <c>faults</c>, or a <c>disturb</c> event.</summary>
internal static class FaultReader
{
    public static MessageFault? Read(Item item, Names names)
    {
        var fields = new Fields(item, "A message fault", names.Problems);
        var actions = Enum.GetValues<FaultAction>().Where(action => fields[ValueKinds.WordOf(action)] is not null).ToList();
        var usual = new MessageFault(default, default);
        var fault = usual with
        {
            From = names.Router(fields["from"]),
            To = names.Router(fields["to"]),
            Nth = fields.Get("nth", ValueKinds.Whole(1, int.MaxValue)),
            Share = fields.Get("share", ValueKinds.Number(0, 1)) ?? usual.Share,
            By = fields.Get("by", ValueKinds.TimeWithin("0s", "60s")) ?? usual.By,
            For = fields.Get("for", ValueKinds.Time),
        };
        fields.RefuseOthers();
        if (actions is not [var action])
        {
            names.Problems.Error(
                item.Line,
                "A message fault takes exactly one of drop, delay, duplicate, reorder, corrupt.",
                "For example: {drop: resv, from: C, nth: 2}"
            );
            return null;
        }

        return fields.Get(ValueKinds.WordOf(action), ValueKinds.Word<MessageKind>()) is { } messages
            ? fault with
            {
                Action = action,
                Messages = messages,
            }
            : null;
    }
}

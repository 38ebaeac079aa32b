package links

import "context"

// context is that of the call as the callee sees it. It ends with the caller's, unless the link lingers by then.
func (c *call) context() (context.Context, context.CancelFunc) {
	caller := c.caller.Context()
	ctx, cancel := context.WithCancel(context.WithoutCancel(caller))
	expire := func() {}
	deadline, has := caller.Deadline()
	if has {
		ctx, expire = context.WithDeadline(ctx, deadline)
	}
	forgetNetwork := context.AfterFunc(c.network.life, cancel)
	context.AfterFunc(caller, func() {
		if !c.network.Lingers(c.link) {
			cancel()
		}
	})
	return ctx, func() {
		forgetNetwork()
		expire()
		cancel()
	}
}

// outliveCaller keeps a call open whose caller has gone, until the callee has had all its requests.
func (c *call) outliveCaller(ctx context.Context) {
	for ctx.Err() == nil && c.caller.Context().Err() != nil {
		_, err := c.responses()
		if err != nil {
			return
		}
	}
}

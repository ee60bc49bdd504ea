from planarcert.cli import main

raise SystemExit(main())

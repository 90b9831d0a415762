// SPDX-License-Identifier: LGPL-2.1-or-later OR GPL-2.0-or-later
// Each kind of camera is a platform device. Unbinding a lone node's unplugs it; boards stay.
#include <linux/module.h>

#include "packedcam.h"

static void release_board(struct v4l2_device* v4l2) {
  struct board* board = container_of(v4l2, struct board, v4l2);

  v4l2_ctrl_handler_free(&board->controls);
  v4l2_device_unregister(v4l2);
  kfree(board);
}

static int plug(struct platform_device* platform) {
  static const struct v4l2_ctrl_config fault = {.id = FAULT_CONTROL,
                                                .name = "Test Fault",
                                                .type = V4L2_CTRL_TYPE_INTEGER,
                                                .max = REFUSE,
                                                .step = 1};
  struct board* board = kzalloc(sizeof(*board), GFP_KERNEL);
  int error = board ? v4l2_device_register(&platform->dev, &board->v4l2) : -ENOMEM;

  if (error) {
    kfree(board);
    return error;
  }
  board->v4l2.release = release_board;
  board->kind = platform->id;
  board->habits = habits_of(board->kind);
  v4l2_ctrl_handler_init(&board->controls, 1);
  board->fault = v4l2_ctrl_new_custom(&board->controls, &fault, NULL);
  error = board->controls.error;
  if (!error)
    error = board->habits ? build_board(board, &platform->dev) : register_node(board, PICTURE);
  if (error)
    v4l2_device_put(&board->v4l2);
  return error;
}

static int unplug(struct platform_device* platform) {
  struct board* board = container_of(platform_get_drvdata(platform), struct board, v4l2);

  vb2_video_unregister_device(&board->cameras[PICTURE].node);
  v4l2_device_disconnect(&board->v4l2);
  v4l2_device_put(&board->v4l2);
  return 0;
}

static struct platform_driver driver = {
    .probe = plug, .remove = unplug, .driver = {.name = KBUILD_MODNAME}};

// There is no exit: the guest powers off with the module loaded.
static int __init start(void) {
  int error = platform_driver_register(&driver);
  int kind;

  for (kind = 0; kind < KINDS && !error; kind++)
    error = PTR_ERR_OR_ZERO(platform_device_register_simple(KBUILD_MODNAME, kind, NULL, 0));
  return error;
}
module_init(start);

MODULE_DESCRIPTION("Test cameras with packed raw formats");
MODULE_LICENSE("GPL");
